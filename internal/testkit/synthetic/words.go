package synthetic

import "strings"

// The three sets of endings share none, so that no title word is a name.
var (
	wordEndings = strings.Fields(`lic ntal tion ric sive lity nism trix graph scope morph lysis nomy
		metry plex tron form gram sphere type`)
	familyEndings = strings.Fields(`nsen rov lski nez tti mura berg wood rian escu poulos nen ssen
		rini dze mann lund ndran shvili ley`)
	venueEndings = strings.Fields(`cs db ml ir kd os pl se`)
)

var stopWords = strings.Fields(`of for in and with on of for the a to via`)

// commonWords are in order of frequency.
var commonWords = strings.Fields(`
	systems data networks learning analysis model algorithm design distributed control efficient
	information approach performance dynamic optimization parallel image framework software wireless
	adaptive detection neural evaluation web mobile management graph estimation method application
	recognition computing architecture semantic search query logic fuzzy robust linear programming
	knowledge language simulation communication sensor processing classification digital scheduling
	optimal video security memory routing database interactive automatic theory service power visual
	hybrid structure clustering retrieval energy probabilistic complexity protocol verification
	stochastic feature mining temporal scalable virtual coding intelligent planning prediction channel
	spatial genetic embedded tracking selection synthesis approximation segmentation speech reasoning
	object pattern testing agent robot signal formal random online cloud social tree matrix decision
	index storage stream cache compiler concurrent transaction privacy ontology inference sparse
	kernel bayesian markov wavelet compression filtering matching ranking sampling hashing sorting
	partitioning replication consensus recovery latency bandwidth topology geometry algebra calculus
	automata grammar parsing translation rendering animation texture surface motion navigation
	localization encryption signature authentication intrusion anomaly fault tolerant reliable
	incremental iterative recursive hierarchical relational functional declarative symbolic numerical
	discrete continuous nonlinear convex combinatorial heuristic evolutionary cooperative autonomous
	heterogeneous asynchronous quantum optical cellular molecular medical biological financial
	educational industrial urban acoustic thermal survey benchmark toolkit workflow provenance
	keyword path join view schema constraint dependency aggregation summarization recommendation
	annotation alignment embedding attention gradient regression boosting ensemble entropy spectral
	tensor manifold lattice polynomial bounds proofs games auctions markets crowds trust reputation`)

var givenNames = strings.Fields(`
	Wei David Michael Maria Jing Thomas Anna Peter John Yan Daniel Li Andrea Paul Martin Laura Robert
	Hui Elena Marco James Sara Christian Xin Ali Stefan Julia Carlos Hiroshi Mohammed Richard Ying
	Alexander Fatima Jan Luis Susan Andreas Priya Pierre Olga José Takashi Eva Ahmed Mark Chiara Ivan
	Mei Antonio Karen Rahul Sophie Jürgen Yuki Paolo Linda Omar Ingrid Sanjay Claire Dmitri Aisha
	François Helen Kenji Lucia Lars Nadia Amit Emma Jorge Hana Giovanni Ruth Mehmet Ana Erik Leila
	Vijay Marta Henrik Naoko Pablo Irene Tomasz Grace Arjun Céline Nikos Rosa Kwame Astrid Rafael Mina
	Sergei Alice Hassan Noor Björn Carmen Deepak Zoe Mateo Agnes Chinedu Freya Ravi Monika Joon Amara
	Viktor Ines Tariq Greta Diego Sunita Pavel Lena Akira Teresa Emeka Maja Felix Yasmin Oscar Anika
	Bruno Keiko Samir Nora Anders Lakshmi Hugo Vera Istvan Esra Liam Thandi Goran Paula Minh Sofia
	Reza Katrin Tiago Imani Anton Beatriz Kofi Elif Niall Dalia Radu Signe Farid Jolanta Matti Renée
	Yusuf Alba Piet Shira Sven Ngozi Andrés Tamar Kiran Edith Milan Oona Idris Petra Ruben Soraya`)

var commonFamilyNames = strings.Fields(`
	Wang Zhang Chen Liu Kim Lee Yang Smith Huang Wu Zhao Park Kumar Singh Nguyen Müller Garcia Johnson
	Suzuki Brown Silva Martinez Tanaka Schmidt Rossi Williams Sato Jones Gupta Miller Lopez Khan Zhou
	Santos Ivanov Davis Sharma Wilson Schneider Fischer Taylor Anderson Yamamoto Choi Weber Patel
	Hansen Dubois Novak Kowalski Jensen Russo Moreau Costa Yilmaz Cohen Nielsen Popov Fernández Becker
	Watanabe Ferrari Clark Andersson Horvat Murphy Okafor Haddad Virtanen Nagy Pereira Jansen Tran
	Petrov Bianchi Wagner Romero Reddy Levy Larsen Demir Mensah Lefèvre Svoboda Rahman Kaya Walsh
	Eriksson Bakker Marino Iyer Nakamura Hoffmann Torres Sokolov Campbell Abebe Lindqvist Varga Rao`)
