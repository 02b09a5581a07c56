"""One thin function for each rule: load, call the library, save."""
