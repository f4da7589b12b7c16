package report

import (
	"context"
	"encoding/json"
	"html"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// findBrowser returns the program that PARNES_CHROMIUM names, or one on PATH.
func findBrowser(t *testing.T) string {
	t.Helper()
	if path := os.Getenv("PARNES_CHROMIUM"); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	const absent = "Chromium is not on PATH; install it or set PARNES_CHROMIUM"
	if os.Getenv("CI") == "true" {
		t.Fatal(absent)
	}
	t.Skip(absent)
	return ""
}

// loadedDOM opens a local file in the browser, and returns it as its scripts left it.
func loadedDOM(t *testing.T, browser, path string) string {
	t.Helper()
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--user-data-dir=" + t.TempDir(), "--allow-file-access-from-files", "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	cmd := exec.CommandContext(ctx, browser, append(args, address.String())...)
	var messages strings.Builder
	cmd.Stderr, cmd.WaitDelay = &messages, 10*time.Second
	dom, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &messages)
	}
	return string(dom)
}

func TestPageInChromiumWideAndNarrow(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a browser")
	}
	browser, dir := findBrowser(t), t.TempDir()
	// The page is alone in its folder, so it must hold all that it shows.
	must(t, os.WriteFile(filepath.Join(dir, PageFile), []byte(filesOf(t, wideSweep(t))[PageFile]), 0o600))
	must(t, os.CopyFS(dir, os.DirFS("testdata")))
	_, result, _ := strings.Cut(loadedDOM(t, browser, filepath.Join(dir, "probe.html")), "<pre>")
	result, _, _ = strings.Cut(result, "</pre>")
	var views []struct {
		Width, Overflow, Images, BadImages, ChartRows, Foreign int
		Names                                                  []string
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(result)), &views); err != nil || len(views) != 2 {
		t.Fatalf("the probe gave %q: %v", result, err)
	}
	var names []string
	for _, name := range slices.Sorted(slices.Values(hostile)) {
		names = append(names, TerminalText(name))
	}
	const charts, strips, stripLength = 2, 5, 4
	for i, v := range views {
		if v.Overflow > 0 {
			t.Errorf("at %d pixels the page overflows by %d", v.Width, v.Overflow)
		}
		if v.Images != charts+len(hostile)*strips*stripLength || v.BadImages > 0 {
			t.Errorf("at %d pixels %d of %d images are broken, tiny or undescribed", v.Width, v.BadImages, v.Images)
		}
		if v.ChartRows != i+1 {
			t.Errorf("at %d pixels the charts take %d rows", v.Width, v.ChartRows)
		}
		if v.Foreign > 0 || !slices.Equal(v.Names, names) {
			t.Errorf("names became %d elements and the texts %q", v.Foreign, v.Names)
		}
	}
}
