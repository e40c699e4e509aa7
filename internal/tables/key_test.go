package tables

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestKeys(t *testing.T) {
	for _, c := range []struct{ table, text, want string }{
		{"people", "name,age,ID\nAnn,3,7\nBo,4,9", "ID"},
		{"orders", "customer_id,order_no,order_id\n1,2,3\n4,5,6", "order_id"},
		{"Student", "StuID,LName\n1,Lee\n2,Roy", "StuID"},
		{"bank", "branch_ID,city\n1,Rome\n2,Rio", "branch_ID"},
		{"order-details", "orderID,productID,qty\n1,1,5\n1,2,6\n2,1,7", "orderID productID"},
		{"student_courses", "student_id,course_id\n1,1\n2,1", "student_id course_id"},
		{"countries", "name,people\nPeru,3\nChad,4", "name"},
		{"weather", "day,city,rain\n2024-01-01,Rome,1.5\n2024-01-01,Rio,0\n2024-01-02,Rio,2", "day city"},
		{"points", "x,y\n1.5,2.5\n3.5,1", ""},
		{"log", "what,n\na,1\na,1", ""},
		{"items", "id,x\n1,a\n2,b\n2,c\n3,d\n4,e", "id"},
	} {
		table := folder{c.table + ".csv": c.text}.read(t)[0].Tables[0]
		if got := strings.Join(table.Key, " "); got != c.want {
			t.Errorf("%s has the key %q, want %q", c.table, got, c.want)
		}
		if nodes := slices.DeleteFunc(graphOf(t, []*File{table.file}), func(s string) bool { return !strings.Contains(s, " type ") }); len(nodes) != table.Rows {
			t.Errorf("%s has %d rows, and the nodes %q", c.table, table.Rows, nodes)
		}
	}
}

func TestARowKeepsItsIdentity(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for header, row := range map[string]func(i int) string{
		"id,city":         func(i int) string { return fmt.Sprintf("%d,c%d", i, i%5) },
		"name,city":       func(i int) string { return fmt.Sprintf("n%d,c%d", i, i%5) },
		"shop_id,item_id": func(i int) string { return fmt.Sprintf("%d,%d", i/7, i%7) },
		"city,kind":       func(i int) string { return fmt.Sprintf("c%d,k%d", i/7, i%7) },
		"x,y":             func(i int) string { return fmt.Sprintf("%d.5,0.5", i%9) }, // with no key, and rows that are equal
	} {
		var rows []string
		for i := range 60 {
			rows = append(rows, row(i)+",0.5")
		}
		state := func() []string {
			return graphOf(t, folder{"t.csv": header + ",price\n" + strings.Join(rows, "\n")}.read(t))
		}
		before := state()
		step := func(what string, most int) {
			t.Helper()
			after := state()
			if diff := differences(before, after); len(diff) > most || len(diff) == 0 && most > 0 {
				t.Errorf("%s: %s changes %q", header, what, diff)
			}
			before = after
		}
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		step("sorting", 0)
		rows = slices.Insert(rows, 3, row(99)+",0.5")
		step("a new row", 4)
		rows = rows[1:]
		step("a row less", 4)
		if rows[5] += "5"; header != "x,y" {
			step("an edit", 2)
		}
	}
}

func TestWhatNamesARow(t *testing.T) {
	wantStated(t, folder{
		"customers.csv": "id,companyName,contactName\n1,Acme,Ann\n2,Zed,Bo",
		"students.csv":  "id,Fname,LName\n1,Ann,Lee",
		"orders.csv":    "id,shipName\n1,Acme\n2,Acme\n3,Acme\n4,Acme",
		"songs.csv":     "id,name,album_name\n1,Tide,Sea",
	}.read(t), `customers#companyName hiddenLabel "name"`, "not customers#contactName hiddenLabel", `students#Fname hiddenLabel "first name"`,
		`students#LName hiddenLabel "last name"`, `orders#id hiddenLabel "label"`, "not songs#name hiddenLabel", "not songs#album_name hiddenLabel")
}
