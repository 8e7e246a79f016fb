"""Ways from sound to words, each behind one protocol, and forced alignment."""
