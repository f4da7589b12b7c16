package hdf5

import (
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

const (
	maxNodes     = 1 << 16
	maxNesting   = 32
	maxPathBytes = 1 << 12
)

// An unsupported error says what a sound object is, as in `"x" is …`.
type unsupported string

func (u unsupported) Error() string { return string(u) }

// A Node is a group, a dataset, or something else with a name.
type Node struct {
	// Path has no slash in front.
	Path string
	// Attributes holds the bytes of the first value of each small attribute.
	Attributes map[string][]byte
	// Dataset is nil for a group, and where Other is set.
	Dataset *Dataset
	// Other says what the node is if it is neither a group nor readable numbers.
	Other string
}

// List describes a file's nodes, sorted by path. It passes over the groups for
// whose paths skip is true.
func List(r io.ReaderAt, size int64, skip func(path string) bool) ([]Node, error) {
	f, at, err := open(r, size)
	if err != nil {
		return nil, err
	}
	root, err := f.object(at)
	if err != nil {
		return nil, err
	}
	l := lister{file: f, skip: skip, groups: map[address]string{at: ""}, softLinks: map[int]string{}}
	if err := l.addLinks(root, "", 0); err != nil {
		return nil, err
	}
	l.followSoftLinks()
	slices.SortFunc(l.nodes, func(a, b Node) int { return strings.Compare(a.Path, b.Path) })
	return l.nodes, nil
}

type lister struct {
	*file
	skip      func(string) bool
	nodes     []Node
	groups    map[address]string // the path by which each was first reached
	softLinks map[int]string     // the paths they lead to, by index in nodes
}

func (l *lister) addLinks(group object, prefix string, depth int) error {
	return l.links(group, func(to link) error {
		n := Node{Path: prefix + to.name}
		switch first, seen := l.groups[to.target]; {
		case len(l.nodes) >= maxNodes:
			return fmt.Errorf("the file holds more than %d groups and datasets; save the array on its own", maxNodes)
		case len(n.Path) > maxPathBytes:
			return fmt.Errorf("the path %.40q… has more than %d bytes; rename it", n.Path, maxPathBytes)
		case l.skip(n.Path):
			return nil
		case seen:
			n.Other = fmt.Sprintf("another name for the group %.64q", "/"+first)
		case to.path != "":
			if !path.IsAbs(to.path) {
				to.path = path.Join("/", prefix, to.path)
			}
			n.Other, l.softLinks[len(l.nodes)] = fmt.Sprintf("a link to %.64q", to.path), path.Clean(to.path)[1:]
		case to.target == undefined:
			n.Other = "a link to another file"
		default:
			if err := l.describe(&n, to.target, depth); err != nil {
				return err
			}
		}
		l.nodes = append(l.nodes, n)
		return nil
	})
}

func (l *lister) describe(n *Node, at address, depth int) error {
	o, err := l.object(at)
	if err != nil {
		return err
	}
	switch n.Attributes = l.attributes(o); {
	case o.has(layoutMessage):
		n.Dataset, err = l.dataset(o)
	case !o.has(symbolTableMessage) && !o.has(linkInfoMessage):
		n.Other = "a named type"
	case depth == maxNesting:
		n.Other = fmt.Sprintf("a group inside %d others", maxNesting)
	default:
		l.groups[at] = n.Path
		err = l.addLinks(o, n.Path+"/", depth+1)
	}
	if what, ok := errors.AsType[unsupported](err); ok {
		n.Other = string(what)
		return nil
	}
	return err
}

// followSoftLinks turns the links that lead straight to a dataset into that.
func (l *lister) followSoftLinks() {
	datasets := map[string]Node{}
	for _, n := range l.nodes {
		if n.Dataset != nil {
			datasets[n.Path] = n
		}
	}
	for i, to := range l.softLinks {
		if n, ok := datasets[to]; ok {
			n.Path = l.nodes[i].Path
			l.nodes[i] = n
		}
	}
}
