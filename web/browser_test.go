package web_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/api"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// patience bounds each wait. Only a failing test uses it up.
const patience = 40 * time.Second

// startBrowser starts a headless Chromium that reaches for no other host.
func startBrowser(t *testing.T) context.Context {
	program := fixture.Program(t, "chromium", "chromium-browser", "google-chrome")
	opts := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("accept-lang", "en"))
	if os.Geteuid() == 0 {
		opts = append(opts, chromedp.NoSandbox) // as root it will not start otherwise
	}
	ctx, release := chromedp.NewExecAllocator(context.Background(), opts...)
	t.Cleanup(release)
	ctx, stop := chromedp.NewContext(ctx)
	t.Cleanup(stop)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

// A visitor is a browser tab on a server of its own, which watches a copy of the demo. Its methods end
// the test if they fail, and the test fails if the page writes an error or a warning to the console.
type visitor struct {
	*testing.T
	tab  context.Context
	db   *keytrail.DB
	dir  string // the watched folder
	home string // the page's address

	handler   atomic.Pointer[api.Server]
	proxy     atomic.Pointer[proxy]
	server    *httptest.Server
	tolerated []string // statuses and network errors that the test provokes, and that the browser logs
}

func visit(t *testing.T, chromium context.Context, opts api.Options) *visitor {
	v := &visitor{T: t, dir: t.TempDir()}
	v.check(os.CopyFS(v.dir, os.DirFS(fixture.Repo(t, "testdata", "demo"))))
	v.serve(opts)
	var closeTab context.CancelFunc
	v.tab, closeTab = chromedp.NewContext(chromium)
	t.Cleanup(closeTab)
	v.check(chromedp.Do(v.tab, chromedp.EmulateViewport(1280, 900)))
	v.watchConsole()
	return v
}

func (v *visitor) serve(opts api.Options) {
	var err error
	v.db, err = keytrail.Open(v.Context(), v.TempDir(), keytrail.Options{})
	v.check(err)
	_, err = v.db.Index(v.Context(), keytrail.ReadOptions{}, v.dir)
	v.check(err)
	var watching sync.WaitGroup
	watching.Go(func() { _ = v.db.Watch(v.Context()) }) // it ends with the test

	v.restart(opts)
	v.through(nil)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		(*v.proxy.Load())(w, r, v.handler.Load())
	}))
	v.server, v.home = server, server.URL+opts.Prefix+"/"
	v.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
		watching.Wait()
		v.check(v.db.Close())
	})
}

// restart answers further requests as a new server on the same database would.
func (v *visitor) restart(opts api.Options) {
	handler, err := api.New(opts)
	v.check(err)
	handler.Attach(v.db)
	handler.SetReady()
	v.handler.Store(handler)
}

// A proxy stands between the browser and the server.
type proxy func(w http.ResponseWriter, r *http.Request, server http.Handler)

// through sends further requests through a proxy or, given nil, straight to the server.
func (v *visitor) through(p proxy) {
	if p == nil {
		p = func(w http.ResponseWriter, r *http.Request, server http.Handler) { server.ServeHTTP(w, r) }
	}
	v.proxy.Store(&p)
}

// intercept has a function called before each request is answered.
func (v *visitor) intercept(before func(*http.Request)) {
	v.through(func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		before(r)
		server.ServeHTTP(w, r)
	})
}

// rewrite changes the JSON that a route gives, to show the page what is hard to bring about.
func (v *visitor) rewrite(path string, change func(reply map[string]any)) {
	v.through(func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if r.URL.Path != path {
			server.ServeHTTP(w, r)
			return
		}
		recorded, reply := httptest.NewRecorder(), map[string]any{}
		r.Header.Del("Accept-Encoding")
		server.ServeHTTP(recorded, r)
		_ = json.Unmarshal(recorded.Body.Bytes(), &reply) // the browser may have hung up
		change(reply)
		_ = json.NewEncoder(w).Encode(reply)
	})
}

// watchConsole reads the console when the test ends, up to a last line that it writes there itself.
func (v *visitor) watchConsole() {
	const last = "the test has ended"
	messages := chromedp.Console(v.tab)
	v.Cleanup(func() {
		v.eval("console.log(%s)", last)
		for m, err := range messages {
			if err != nil || m.Text == last {
				v.check(err)
				return
			}
			provoked := slices.ContainsFunc(v.tolerated, func(fault string) bool {
				return strings.Contains(m.Text, "status of "+fault) || strings.Contains(m.Text, "net::"+fault)
			})
			if !provoked && (m.IsException() || m.Type == "error" || m.Type == "warning") {
				v.Errorf("console: %s (%s:%d)", m.Text, m.URL, m.Line+1)
			}
		}
	})
}

func (v *visitor) check(err error) {
	v.Helper()
	if err != nil {
		v.Fatal(err)
	}
}

func (v *visitor) do(steps ...chromedp.Action[chromedp.Void]) {
	v.Helper()
	ctx, cancel := context.WithTimeout(v.tab, patience)
	defer cancel()
	v.check(chromedp.Do(ctx, steps...))
}

// script fills the arguments into JavaScript as JSON.
func script(format string, args ...any) string {
	spelled := make([]any, len(args))
	for i, arg := range args {
		spelled[i], _ = json.Marshal(arg)
	}
	return fmt.Sprintf(format, spelled...)
}

func (v *visitor) eval(format string, args ...any) any {
	v.Helper()
	ctx, cancel := context.WithTimeout(v.tab, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, chromedp.Evaluate[any](script("Promise.resolve("+format+").then((x) => x ?? false)", args...), chromedp.EvalAwaitPromise))
	v.check(err)
	return value
}

// await waits for a condition, and otherwise fails with what the page shows.
func (v *visitor) await(what string, holds func() bool) {
	v.Helper()
	deadline := time.Now().Add(patience)
	for tick := time.Tick(20 * time.Millisecond); !holds(); <-tick {
		if time.Now().After(deadline) {
			v.Fatalf("never came true: %s\nat %v\n%.3000v", what, v.eval("location.href"), v.eval("document.body.innerText"))
		}
	}
}

// until waits for a JavaScript expression to be true.
func (v *visitor) until(format string, args ...any) {
	v.Helper()
	v.await(script(format, args...), func() bool { return v.eval("Boolean("+format+")", args...) == true })
}

const withText = "[...document.querySelectorAll(%s)].find((e) => e.checkVisibility() && e.textContent.includes(%s))"

// see waits for a visible element that holds a text.
func (v *visitor) see(selector, text string) {
	v.Helper()
	v.until(withText, selector, text)
}

// miss waits until there is no such element.
func (v *visitor) miss(selector, text string) {
	v.Helper()
	v.until("!"+withText, selector, text)
}

// click finds and clicks in one step, so that the page cannot replace the element in between.
func (v *visitor) click(selector, text string) {
	v.Helper()
	v.until("((e) => e && (e.focus(), e.click(), true))("+withText+")", selector, text)
}

func (v *visitor) open(query string) {
	v.Helper()
	v.do(chromedp.Navigate(v.home + query))
}

// press sends keys to whatever has the focus.
func (v *visitor) press(keys string, opts ...chromedp.KeyOption) {
	v.Helper()
	v.do(chromedp.KeyEvent(keys, opts...))
}

// enter replaces the text of a box by typing.
func (v *visitor) enter(selector, keys string) {
	v.Helper()
	v.until("((e) => e && (e.focus(), e.select(), true))(document.querySelector(%s))", selector)
	v.press(keys)
}

// want checks the value of a JavaScript expression, which must have it already.
func (v *visitor) want(what string, want any, format string, args ...any) {
	v.Helper()
	if got := v.eval(format, args...); fmt.Sprint(got) != fmt.Sprint(want) {
		v.Errorf("%s is %v, want %v", what, got, want)
	}
}

// choose picks an option of a list.
func (v *visitor) choose(name, value string) {
	v.Helper()
	v.eval(`Object.assign(document.getElementsByName(%s)[0], {value: %s}).dispatchEvent(new Event("change", {bubbles: true}))`, name, value)
}

// write puts a file into the watched folder.
func (v *visitor) write(name, text string) {
	v.Helper()
	path := filepath.Join(v.dir, name)
	v.check(os.MkdirAll(filepath.Dir(path), 0o700))
	v.check(os.WriteFile(path, []byte(text), 0o600))
}

// load is write for a file that must be searchable before the test goes on.
func (v *visitor) load(name, text string) {
	v.Helper()
	v.write(name, text)
	report, err := v.db.Index(v.Context(), keytrail.ReadOptions{})
	if v.check(err); len(report.Errors) > 0 {
		v.Fatal(report.Errors)
	}
}

// saveCSV presses the first CSV button, and returns the file that the browser saves.
func (v *visitor) saveCSV() string {
	v.Helper()
	dir := v.TempDir()
	_, err := chromedp.CallBrowser(v.tab, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: dir})
	v.check(err)
	v.click("button", "CSV")
	var text []byte
	v.await("a file is saved", func() bool {
		if files, _ := filepath.Glob(filepath.Join(dir, "*.csv")); len(files) > 0 {
			text, _ = os.ReadFile(files[0]) // it may be empty for a moment
		}
		return len(text) > 0
	})
	return strings.TrimPrefix(string(text), "\ufeff")
}
