//! Why not, diagnosis, likely mistakes, and checking a written derivation.
