// Package instrument connects measurements to real hardware. A [Rig] describes an
// instrument: [Rig.Slides] draws the patterns that it shows, and [Rig.Import]
// turns its readings into measurements that package recover takes.
//
// An adaptive rig works in rounds, each chosen from the readings before it.
// [Rig.Scan] runs that loop.
//
// A pattern has a peak of 1, and a reading is the plain sum of pattern times
// image, in any units. The recovered image has the same units.
//
// Import checks that the readings look like those of the rig. What it has to say
// comes as a [Message], which names the fields that would cure a fault. A program
// with its own names for those, such as flags, puts them in with [Message.Spell].
package instrument
