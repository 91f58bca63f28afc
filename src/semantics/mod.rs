//! Models and interpretations.
