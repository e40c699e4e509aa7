package tables

import (
	"context"
	"database/sql"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// linksOf spells links as "orders.shipVia>shippers".
func linksOf(files []*File, keep func(*Table, Link) bool) (links []string) {
	for _, f := range files {
		for _, t := range f.Tables {
			for _, l := range t.Links {
				if keep == nil || keep(t, l) {
					links = append(links, t.Name+"."+strings.Join(l.Columns, "+")+">"+l.Table)
				}
			}
		}
	}
	slices.Sort(links)
	return links
}

func TestGuessedLinks(t *testing.T) {
	const three = "id,name\n1,Ann\n2,Bo\n3,Cy\n"
	for name, c := range map[string]struct {
		files folder
		want  string
	}{
		"a table's name":     {folder{"categories": three, "items": "id,category_id,CategoryID2\n1,2,1\n2,2,3"}, "items.CategoryID2>categories items.category_id>categories"},
		"roles":              {folder{"teams": three, "games": "id,home_team_id,away_team,team_size,no_of_teams\n1,1,2,3,2\n2,3,1,2,1"}, "games.away_team>teams games.home_team_id>teams"},
		"an abbreviation":    {folder{"shippers": three, "departments": three, "orders": "id,shipVia,dept_no,quantity\n1,1,2,3\n2,3,1,1"}, "orders.dept_no>departments orders.shipVia>shippers"},
		"its own table":      {folder{"staff": "id,reportsTo,level\n1,,1\n2,1,2\n3,1,2", "topics": "id,parent_id\n1,\n2,1"}, "staff.reportsTo>staff topics.parent_id>topics"},
		"people":             {folder{"users": three, "tickets": "id,created_by,assigned_to,priority\n1,1,2,1\n2,3,1,3"}, "tickets.assigned_to>users tickets.created_by>users"},
		"glued names":        {folder{"dept": "deptno,dname\n10,a\n20,b", "emp": "empno,mgr,deptno\n1,,20\n2,1,20"}, "emp.deptno>dept emp.mgr>emp"},
		"counting from one":  {folder{"cats": three, "dogs": "id,legs,rank,vet_id\n1,3,1,1\n2,2,2,2\n3,1,3,3"}, ""},
		"names alone":        {folder{"teams": three, "games": "id,team_id\n1,71\n2,72"}, ""},
		"a key's name":       {folder{"bank": "branch_id,city\n1,Rome\n2,Rio", "loans": "loan_id,branch_id\n1,2\n2,2"}, "loans.branch_id>bank"},
		"one to one":         {folder{"users": "user_id,name\n1,Ann\n2,Bo", "profiles": "user_id,bio,age\n1,x,3\n2,y,4"}, "profiles.user_id>users"},
		"parts of one table": {folder{"sales 2023": "sale_id,n\n1,5\n2,6", "sales 2024": "sale_id,n\n1,7\n2,8"}, ""},
		"codes":              {folder{"airports": "code,city\nFRA,Frankfurt\nLIM,Lima", "flights": "no,origin,to\n1,FRA,LIM\n2,LIM,FRA\n3,LIM,FRA"}, "flights.origin>airports flights.to>airports"},
		"telling numbers":    {folder{"parts": "id,name\n48213,a\n90417,b\n77120,c", "kits": "id,main\n1,48213\n2,90417\n3,77120"}, "kits.main>parts"},
		"a name for a key":   {folder{"authors": three, "books": "id,author\n1,Ann\n2,Cy"}, "books.author>authors"},
		"a name beside it":   {folder{"authors": three, "books": "id,author_id,author_name\n1,1,Ann\n2,3,Cy"}, "books.author_id>authors"},
		"the same cities":    {folder{"shops": "id,city\n1,Rome\n2,Rio", "people": "id,city\n1,Rio\n2,Rome"}, ""},
	} {
		files := folder{}
		for table, text := range c.files {
			files[table+".csv"] = text
		}
		if got := strings.Join(linksOf(files.read(t), nil), " "); got != c.want {
			t.Errorf("%s: found %q, want %q", name, got, c.want)
		}
	}
}

func TestAKeyThatPointsAtNothing(t *testing.T) {
	files := folder{"teams.csv": "id,name\n1,Ann\n2,Bo", "games.csv": "id,team_id,team\n1,2,\n2,9,\n3,,\n4,1,"}.read(t)
	wantStated(t, files, "games/1 games#ref-team_id teams/2", "games/2 games#team_id 9^integer", "not games/2 games#ref-", "not games/3 games#ref-")
	if link := files[0].Tables[0].Links[0]; link.Dangling != 1 || link.Declared {
		t.Errorf("%+v", link)
	}
}

func TestAnEditReadsOnlyTheFilesThatItConcerns(t *testing.T) {
	dir := folder{"games.csv": "id,team_id,score\n1,2,5\n2,1,6", "teams.csv": "id,name\n1,Ann\n2,Bo"}.write(t)
	files := readFolder(t, dir)
	for _, c := range []struct {
		teams              string
		reopened, restated bool
	}{{"id,name\n2,Bob\n1,Ann", false, false}, {"id,name\n1,Ann\n2,Bo\n3,Cy", true, false}, {"id,name\n1,Ann\n3,Cy", true, true}} {
		mustDo(os.WriteFile(files[1].Path, []byte(c.teams), 0o644))
		reopened, before := false, files[0].Signature
		files[0] = must(Described(files[0].Path, files[0].Describe(), func(ctx context.Context) (*File, error) {
			reopened = true
			return Open(ctx, files[0].Path, Options{Base: testBase})
		}))
		files[1] = must(Open(t.Context(), files[1].Path, Options{Base: testBase}))
		if mustDo(Connect(t.Context(), files)); reopened != c.reopened || (files[0].Signature != before) != c.restated {
			t.Errorf("%q: games was read again: %t, and has new statements: %t", c.teams, reopened, files[0].Signature != before)
		}
		if diff := differences(graphOf(t, readFolder(t, dir)), graphOf(t, files)); diff != nil {
			t.Errorf("%q: %q", c.teams, diff)
		}
	}
}

func TestNorthwind(t *testing.T) {
	files := readFolder(t, fixture.Shared(t, "tables", "northwind"))
	want := "employee-territories.employeeID>employees employee-territories.territoryID>territories employees.reportsTo>employees " +
		"order-details.orderID>orders order-details.productID>products orders.customerID>customers orders.employeeID>employees " +
		"orders.shipVia>shippers products.categoryID>categories products.supplierID>suppliers territories.regionID>regions"
	if got := strings.Join(linksOf(files, func(_ *Table, l Link) bool { return l.Dangling == 0 }), " "); got != want {
		t.Errorf("found %s", got)
	}
	wantStated(t, files, `orders/10250 orders#shipAddress "Rua do Paço, 67"`, `orders/10250 orders#shipCountry "Brazil"`,
		"orders/10248 orders#freight 32.38^decimal", "not orders/10248 orders#shipRegion", `territories/01581 territories#territoryID "01581"`)
	if w := files[5].Warnings(); len(w) != 1 || w[0].Count != 176 || len(w[0].Lines) != 176 || w[0].Lines[0] != 4 {
		t.Errorf("%s: %+v", files[5].Path, w)
	}
}

// The links that are guessed in databases written out as CSV, against all that they declare.
func TestPrecisionAndRecall(t *testing.T) {
	var declared, guessed, right float64
	for _, path := range must(filepath.Glob(filepath.Join(fixture.Shared(t, "tables"), "*.sqlite"))) {
		files, dir := readPath(t, path), t.TempDir()
		db := must(sql.Open("sqlite3", "file:"+path+"?immutable=1"))
		for _, table := range files[0].Tables {
			if rows := dump(db, table.Name, filepath.Join(dir, table.Name+".csv")); rows != table.Rows {
				t.Errorf("%s: %s has %d rows, and %d were read", path, table.Name, rows, table.Rows)
			}
		}
		mustDo(db.Close())
		want, got := linksOf(files, func(_ *Table, l Link) bool { return l.Declared }), linksOf(readFolder(t, dir), nil)
		wrong := differences(want, got)
		declared, guessed = declared+float64(len(want)), guessed+float64(len(got))
		if right += float64(len(want)+len(got)-len(wrong)) / 2; wrong != nil {
			t.Log(filepath.Base(path), wrong)
		}
	}
	t.Logf("of %v declared and %v guessed links, %v agree: precision %.3f, recall %.3f", declared, guessed, right, right/guessed, right/declared)
	if !(right/guessed >= 0.9 && right/declared >= 0.85) {
		t.Error("want a precision of 0.9 and a recall of 0.85")
	}
}

func dump(db *sql.DB, table, path string) (n int) {
	rows := must(db.Query("SELECT * FROM " + quoteName(table)))
	defer rows.Close()
	records := [][]string{must(rows.Columns())}
	for ; rows.Next(); n++ {
		values, into, record := make([]any, len(records[0])), []any{}, []string{}
		for i := range values {
			into = append(into, &values[i])
		}
		mustDo(rows.Scan(into...))
		for _, value := range values {
			record = append(record, strings.TrimSuffix(strings.TrimPrefix(fmt.Sprint(value), "<nil>"), " +0000 UTC"))
		}
		records = append(records, record)
	}
	mustDo(rows.Err())
	file := must(os.Create(path))
	defer file.Close()
	mustDo(csv.NewWriter(file).WriteAll(records))
	return n
}
