package page

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	cdplog "github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/batlab/batlab/internal/base/atomicfile"
	"github.com/batlab/batlab/internal/testbed/testenv"
)

// tab is a page that is open in headless Chromium.
type tab struct {
	*testing.T
	ctx context.Context
	dir string

	mutex      sync.Mutex
	complaints []string
}

// chromium is started by the first test that needs it.
var chromium struct {
	ctx  context.Context
	stop func()
}

func TestMain(m *testing.M) {
	m.Run()
	if chromium.stop != nil {
		chromium.stop()
	}
}

func startChromium(t *testing.T) {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium")),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	ctx, closeBrowser := chromedp.NewContext(ctx)
	chromium.ctx, chromium.stop = ctx, func() {
		closeBrowser()
		stop()
	}
	must(t, chromedp.Do(ctx))
}

// needsBrowser comes first in a test that opens a page, before the work of making the result.
func needsBrowser(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("Chromium takes several seconds for a page")
	}
}

// open fails the test if the page ever writes to the console, or asks for anything but itself.
func open(t *testing.T, p *Page) *tab {
	t.Helper()
	if chromium.ctx == nil {
		startChromium(t)
	}
	b := &tab{T: t, dir: t.TempDir()}
	path := filepath.Join(b.dir, "page.html")
	must(t, atomicfile.Write(path, p.Write))
	address := (&url.URL{Scheme: "file", Path: path}).String()

	ctx, stop := context.WithTimeout(chromium.ctx, 2*time.Minute)
	ctx, closeTab := chromedp.NewContext(ctx)
	b.ctx = ctx
	t.Cleanup(func() {
		closeTab()
		stop()
		for _, complaint := range b.takeComplaints() {
			t.Error(complaint)
		}
	})
	must(t, chromedp.Listen(ctx, func(event any) { b.hear(event, address) }))
	_, err := chromedp.Call(ctx, network.Enable, network.EnableParams{})
	must(t, err)
	_, err = chromedp.CallBrowser(ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: b.dir})
	must(t, err)
	b.do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(address), chromedp.WaitReady(chromedp.CSS("body[data-ready]")))
	return b
}

func (b *tab) hear(event any, address string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch e := event.(type) {
	case *runtime.EventConsoleAPICalled:
		b.complaints = append(b.complaints, fmt.Sprintf("console: %s %s", e.Args[0].Value, e.Args[0].Description))
	case *runtime.EventExceptionThrown:
		b.complaints = append(b.complaints, "exception: "+e.ExceptionDetails.Exception.Description)
	case *cdplog.EventEntryAdded:
		b.complaints = append(b.complaints, "log: "+e.Entry.Text)
	case *network.EventRequestWillBeSent:
		if e.Request.URL != address {
			b.complaints = append(b.complaints, "request: "+e.Request.URL)
		}
	}
}

func (b *tab) takeComplaints() (complaints []string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	complaints, b.complaints = b.complaints, nil
	return complaints
}

// do acts, and waits until the page has drawn what came of it.
func (b *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	must(b, chromedp.Do(b.ctx, actions...))
	eval[bool](b, `(async () => {
		do await new Promise((resume) => requestAnimationFrame(() => requestAnimationFrame(resume)));
		while (document.querySelector("[aria-busy=true]"));
		return true;
	})()`)
}

func eval[T any](b *tab, script string, args ...any) T {
	b.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(script, args...), chromedp.EvalAwaitPromise))
	must(b, err)
	return result
}

// each gives an expression of e for every element that a selector matches.
func each[T any](b *tab, selector, expression string) []T {
	b.Helper()
	return eval[[]T](b, `[...document.querySelectorAll(%q)].map((e) => %s)`, selector, expression)
}

func (b *tab) texts(selector string) []string {
	b.Helper()
	return each[string](b, selector, `e.textContent.trim()`)
}

func (b *tab) count(selector string) int {
	b.Helper()
	return len(b.texts(selector))
}

func (b *tab) expectText(selector, want string) {
	b.Helper()
	if got := strings.Join(b.texts(selector), "\n"); !strings.Contains(got, want) {
		b.Errorf("%s has %q, want %q in it", selector, got, want)
	}
}

func (b *tab) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// set gives a list the choice, or a slider the position, of an index.
func (b *tab) set(selector string, index int) {
	b.Helper()
	eval[bool](b, `{
		const e = document.querySelector(%q);
		e[e.options ? "selectedIndex" : "value"] = %d;
		e.dispatchEvent(new Event(e.options ? "change" : "input"));
	}`, selector, index)
	b.do()
}

// hover points at a share of an element's width.
func (b *tab) hover(selector string, share float64) {
	b.Helper()
	b.do(chromedp.ScrollIntoView(chromedp.CSS(selector)))
	box := each[[4]float64](b, selector, `(({ x, y, width, height }) => [x, y, width, height])(e.getBoundingClientRect())`)[0]
	b.do(chromedp.MouseEvent(chromedp.MouseMoved, box[0]+share*box[2], box[1]+box[3]/2))
}

// save presses a plot's button for a kind of file, and returns the file.
func (b *tab) save(key, kind string) string {
	b.Helper()
	b.click(fmt.Sprintf(`figure[data-key^=%s] button[name=%s]`, key, kind))
	for ; b.ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		paths, _ := filepath.Glob(filepath.Join(b.dir, key+"*."+kind))
		if paths == nil {
			continue
		}
		// The browser may claim the name with an empty file.
		if data, _ := os.ReadFile(paths[0]); len(data) > 0 {
			must(b, os.Remove(paths[0]))
			return string(data)
		}
	}
	b.Fatalf("no %s was saved for %s", kind, key)
	return ""
}

func (b *tab) saveCSV(key string) [][]string {
	b.Helper()
	rows, err := csv.NewReader(strings.NewReader(b.save(key, "csv"))).ReadAll()
	must(b, err)
	return rows
}

// darkPhone turns the window into a phone's, and expects the page to fit it.
func (b *tab) darkPhone() {
	b.Helper()
	light := eval[string](b, `getComputedStyle(document.body).backgroundColor`)
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: "dark"}},
	})
	must(b, err)
	b.do(chromedp.EmulateViewport(360, 740))
	b.do()
	if eval[string](b, `getComputedStyle(document.body).backgroundColor`) == light {
		b.Error("the page has no dark theme")
	}
	if spill := eval[int](b, `document.documentElement.scrollWidth - innerWidth`); spill > 0 {
		b.Errorf("the page is %d pixels wider than a phone", spill)
	}
	for _, width := range each[float64](b, ".plot > svg", `e.width.baseVal.value`) {
		if width > 360 {
			b.Errorf("a plot is %v wide, so it was shrunk rather than drawn again", width)
		}
	}
}

// expectLine compares a variant's line with some points, which the plot's axes turn into pixels.
func (b *tab) expectLine(key, variant string, points [][2]float64) {
	b.Helper()
	list, err := json.Marshal(points)
	must(b, err)
	path := fmt.Sprintf(`figure[data-key^=%s] g[aria-label=line][aria-description=%s] path`, key, variant)
	got := each[[][2]float64](b, path, `[...e.getAttribute("d").matchAll(/([-\d.]+),([-\d.]+)/g)].map(([, x, y]) => [+x, +y])`)
	want := each[[][2]float64](b, path, string(list)+`.map(([x, y]) => [e.ownerSVGElement.scale("x").apply(x), e.ownerSVGElement.scale("y").apply(y)])`)
	expect(b, key+" of "+variant, got[0], want[0])
}

// arrows lists the arrows that a selector matches, sorted, as "from>to".
func (b *tab) arrows(selector string) []string {
	b.Helper()
	return eval[[]string](b, `[...document.querySelectorAll(%q)].map((e) => e.dataset.from + ">" + e.dataset.to).sort()`, selector)
}
