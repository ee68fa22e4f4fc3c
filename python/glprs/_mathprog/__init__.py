"""GNU MathProg: what the translator in Rust needs from outside, and the ways into it."""
