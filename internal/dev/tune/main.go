// Command tune refits the numbers in a file of fitted constants. It moves one number at a
// time, builds parnes with it, and keeps the move if the pictures get better.
//
//	go run ./internal/dev/tune -file internal/method/wavelet/tuned.go -lines coarseFirst -- --method parnes
//
// The arguments after -- go to "parnes run". It prints each gain, and changes the file only with -write.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"strings"
)

func main() {
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal("tune: ", err)
	}
}

func run() error {
	b := bench{}
	flag.StringVar(&b.file, "file", "", "the Go `FILE` whose numbers to refit")
	flag.StringVar(&b.images, "images", "../shared/data/tuning", "the `FOLDER` of images to fit on")
	flag.Float64Var(&b.price, "price", 0.1, "the `DB` that twice the products must gain")
	lines := flag.String("lines", "", "refit only the numbers on lines that match this `REGEXP`")
	ratios := flag.String("ratios", "0.1,0.25,0.5", "the sampling `RATIOS` to average over")
	write := flag.Bool("write", false, "write the result to the file")
	flag.Parse()
	if b.ratios, b.flags = strings.Split(*ratios, ","), flag.Args(); b.file == "" {
		return errors.New("name the constants with -file, such as internal/method/wavelet/tuned.go")
	}
	chosen, err := regexp.Compile(*lines)
	if err != nil {
		return fmt.Errorf("-lines: %w", err)
	}
	text, err := os.ReadFile(b.file)
	if err != nil {
		return err
	}
	s := parseSource(text, chosen)
	if len(s.numbers) == 0 {
		return fmt.Errorf("%s has no numbers on lines that match %q", b.file, *lines)
	}
	if b.scratch, err = os.MkdirTemp("", "parnes-tune"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.scratch) }()
	if err := climb(s, b.score, os.Stdout); err != nil || !*write {
		return err
	}
	fitted, err := s.text()
	if err != nil {
		return err
	}
	return os.WriteFile(b.file, fitted, 0o666)
}
