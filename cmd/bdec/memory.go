package main

import "runtime/debug"

// saveMemory is for a run that holds a large record. By default the collector lets garbage
// grow as large as the record. The buffers have no pointers, so it costs little to run often.
func saveMemory() {
	debug.SetGCPercent(10)
	debug.FreeOSMemory()
}
