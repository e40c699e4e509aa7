package keyword

import "testing"

func TestAWordTypedTwiceNamesTwoThings(t *testing.T) {
	const graph = `church name 'York_Minster', church standsIn close, close partOf city, city name 'York',
		band name 'Duran_Duran', band playedIn city, mill name 'Leeds_Mill'`
	expectFirst(t, open(t, quadsOf(graph), Options{WordNet: "off"}), [][2]string{
		{"York Minster York", "church city close"},
		{"york york minster", "church city close"},
		{"duran duran", "band"},
		{"leeds mill leeds", "mill"}, // there is no second thing
	})
}
