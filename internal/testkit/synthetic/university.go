package synthetic

import (
	"math/rand/v2"
	"strconv"

	"github.com/keytrail/keytrail/internal/rdf"
)

const universityNamespace = "http://example.org/university/"

// Universities invents a graph in the shape of the Lehigh University Benchmark, without its literals:
// about 60,000 edges for each university. It is one large subgraph with a small cycle in each department,
// and projects and offices dangle from it as trees.
func Universities(count int, seed uint64) []rdf.Quad {
	c := campus{Rand: rand.New(rand.NewPCG(seed, 0))}
	// Most people have their degrees from universities of which nothing else is known.
	for range 1000 {
		c.universities = append(c.universities, c.typed("University"))
	}
	for _, university := range c.universities[:min(count, len(c.universities))] {
		for range 20 {
			c.department(university)
		}
	}
	return c.quads
}

type campus struct {
	*rand.Rand
	quads        []rdf.Quad
	made         int
	universities []rdf.Term
}

func (c *campus) thing(kind string) rdf.Term {
	c.made++
	return rdf.Term(universityNamespace + kind + "/" + strconv.Itoa(c.made))
}

func (c *campus) typed(class string) rdf.Term {
	thing := c.thing(class)
	c.quads = append(c.quads, rdf.Quad{S: thing, P: rdf.Type, O: rdf.Term(universityNamespace + class)})
	return thing
}

func (c *campus) link(from rdf.Term, predicate string, to rdf.Term) rdf.Term {
	c.quads = append(c.quads, rdf.Quad{S: from, P: rdf.Term(universityNamespace + predicate), O: to})
	return to
}

// linkSome links a thing to between least and most of the others.
func (c *campus) linkSome(from rdf.Term, predicate string, others []rdf.Term, least, most int) {
	first := c.IntN(len(others))
	for i := range least + c.IntN(most-least+1) {
		c.link(from, predicate, others[(first+i)%len(others)])
	}
}

func (c *campus) department(university rdf.Term) {
	department := c.typed("Department")
	c.link(department, "subOrganizationOf", university)
	var faculty, courses, graduates []rdf.Term
	for range 30 + c.IntN(12) {
		teacher := c.professor(department)
		for range 2 + c.IntN(3) {
			courses = append(courses, c.link(teacher, "teacherOf", c.typed("Course")))
		}
		faculty = append(faculty, teacher)
	}
	c.link(department, "headedBy", faculty[0])

	for range len(faculty) * 9 {
		student := c.student("UndergraduateStudent", department, courses)
		if c.IntN(5) == 0 {
			c.linkSome(student, "advisor", faculty, 1, 1)
		}
	}
	for range len(faculty) * 3 {
		student := c.student("GraduateStudent", department, courses)
		c.linkSome(student, "advisor", faculty, 1, 1)
		c.linkSome(student, "degreeFrom", c.universities, 1, 1)
		graduates = append(graduates, student)
	}
	for range len(faculty) * 3 {
		publication := c.typed("Publication")
		c.linkSome(publication, "author", faculty, 1, 1)
		c.linkSome(publication, "author", graduates, 0, 2)
	}
}

func (c *campus) professor(department rdf.Term) rdf.Term {
	professor := c.typed("Professor")
	c.link(professor, "worksFor", department)
	c.linkSome(professor, "degreeFrom", c.universities, 3, 3)
	c.link(professor, "office", c.thing("Room"))
	if c.IntN(2) == 0 {
		project := c.link(professor, "currentProject", c.thing("Project"))
		c.link(c.link(project, "workPackage", c.thing("WorkPackage")), "deliverable", c.thing("Report"))
	}
	return professor
}

func (c *campus) student(class string, department rdf.Term, courses []rdf.Term) rdf.Term {
	student := c.typed(class)
	c.link(student, "memberOf", department)
	c.linkSome(student, "takesCourse", courses, 2, 4)
	return student
}
