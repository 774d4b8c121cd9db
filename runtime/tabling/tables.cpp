// The tables of an engine.
