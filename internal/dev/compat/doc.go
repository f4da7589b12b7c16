// Package compat holds the command to the promises of its releases. It is all
// tests, which need neither git nor the old binaries.
//
// Each folder of testdata is named after a release and holds:
//
//   - flags.txt, every flag in that release's help;
//   - transcript.txt, command lines with the exit codes and JSON that it gave;
//   - files, which those commands read, most of them written by that release.
//
// To add a release, copy the last folder, add command lines for what is new, and
// let that release's binary answer them:
//
//	go test ./internal/dev/compat -release NAME -record /path/to/parnes
package compat
