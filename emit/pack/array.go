package pack

// maxSteps bounds the elements and the tries at solving in one pass that take no bytes.
const maxSteps = 1 << 22

func (w *writer) step() bool {
	if w.steps++; w.steps > maxSteps+256*uint64(len(w.data)) {
		w.stopf("encoding makes no progress: there are more than %d steps that write nothing", maxSteps)
	}
	return !w.stopped
}

func (w *writer) array(c *context, f *field, v value, b *binding) {
	if b.state = unfit; c.routed && w.route[f.Field] {
		if v.present() && v.kind() == anArray && v.count() > 0 {
			w.stopf("these are the records, which follow the header, and cannot be in it too")
		}
		w.passStream(c, f)
		return
	}
	if v.present() && v.kind() != anArray {
		w.mistyped(v, anArray)
		v = value{}
	}
	count := uint64(v.count())
	switch {
	case v.present() && !f.Endless:
		w.settle(c, f.Count, count, "element")
	case v.present():
	case !c.hidden && (f.Endless || !f.InUnion && !w.isInUnion()):
		w.missingAt(w.place)
	case !f.Endless:
		if count, _ = w.value(c, f.Count); !w.packed && f.ElemSize.Known && f.ElemSize.Bytes > 0 && count > w.limit/f.ElemSize.Bytes {
			w.reach(nowhere)
		}
	}
	if !v.present() && c.hidden && !c.inert && count == 0 && w.mayHaveHadData(c, f) {
		w.lose(w.place, leftOut)
	}
	at, last := w.place, false
	var spare binding
	elements := elementsOf(v)
	for i := uint64(0); i < count && w.going() && w.step(); i++ {
		m := elements.next()
		if w.place, w.place.index = at, int(i)+1; m.present() {
			w.place.line = m.node().line
		}
		if last {
			w.misshapenf(w.place, "the array ends with the element before, so a reader would not find this one")
		}
		e := &spare
		if f.read {
			elements.keep()
			e = new(binding)
			b.elements = append(b.elements, e)
		}
		last = w.item(c, f, m, e, idOf(b.id, int(i)))
	}
	if w.place = at; f.Endless && !last && w.going() {
		if !v.present() && f.While == nil {
			if c.rest(w.pos) > 0 && !c.inert {
				w.lose(at, asZeros)
			}
			w.at(uint64(c.rest(w.pos)))
		}
		w.endArray(c, f)
	}
}

// admits reports whether an array's `while` may hold here.
func (w *writer) admits(c *context, f *field) bool {
	if f.While == nil {
		return true
	}
	holds, known := w.value(c, f.While)
	return holds != 0 || !known
}

// item writes an element, and reports whether a reader takes it for the last.
func (w *writer) item(c *context, f *field, v value, b *binding, id uint64) (last bool) {
	if !w.admits(c, f) {
		w.misshapenf(w.place, "the array ends before this element, as %s is false", f.While.Position().Excerpt())
	}
	start, live, at := w.pos, w.live, w.place
	if w.packed {
		w.packedElement(c, f, v, b, id)
	} else {
		w.element(c, f, v, b, id)
	}
	if w.place = at; f.Until != nil && w.going() {
		inner := *c
		inner.element = b
		holds, _ := w.value(&inner, f.Until)
		if last = holds != 0; !f.read {
			w.release(live)
		}
	}
	if f.Endless && f.def != nil && w.leaving != nil {
		last, w.leaving = !w.leaving.Continue, nil
	}
	if f.Endless && w.pos == start && (!last || c.window.firm && start >= c.window.end) {
		w.misshapenf(w.place, "this element takes no bytes, so a reader would not find it")
	}
	return last
}

// endArray sees that a reader stops here too.
func (w *writer) endArray(c *context, f *field) {
	if f.While == nil {
		w.fill(c)
	} else if holds, known := w.eval(c, f.While); w.fault != "" || known && holds != 0 {
		w.fault = ""
		w.fill(c)
	}
}
