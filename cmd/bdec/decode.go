package main

type decodeCommand struct{ operands }

func (cmd *decodeCommand) run(c *console, f *flags) {
	s, ok := newSession(c, f, cmd.Operands)
	if !ok {
		return
	}
	defer s.close()
	s.run.Space.Ahead = s.run.Threads > 1
	stopProgress := s.startProgress()
	defer stopProgress()
	if !f.AllowFiles && !f.Stats {
		c.exitWithReader()
	}
	s.run.Decode()
	if c.status != statusUsage {
		s.run.WriteEmpty()
	}
}
