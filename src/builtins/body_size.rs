//! How large the body of an asserted rule is once its goals are written out.
//!
//! The knowledge base and all that reads it take a body for a tree, which sharing can make exponentially larger than the
//! cells that hold it. So that size is what counts towards the limits.

use smallvec::SmallVec;

use super::{Call, Exception};
use crate::logic::heap::Cell;
use crate::logic::{Connective, Functor, MOST_BODY_PARTS, symbol};

/// What a goal or a connective takes once its clause is stored, analysed and compiled.
const PART_BYTES: u32 = 100;

impl Call<'_> {
    /// Counts the work of storing a body, and gives the memory that its goals will take.
    pub fn body_bytes(&mut self, body: Cell) -> Result<u32, Exception> {
        let (mut pending, mut parts): (SmallVec<[Cell; 16]>, _) = (smallvec::smallvec![body], 0);
        while let Some(goal) = pending.pop() {
            let has_goals = |functor: Functor| {
                Connective::named(functor).is_some()
                    || matches!(functor.name, symbol::THEN | symbol::SOFT_THEN)
            };
            if self.heap.functor(goal).is_some_and(|functor| functor.arity <= 2 && has_goals(functor)) {
                pending.extend_from_slice(self.heap.arguments(goal));
            }
            parts += 1;
            self.reserve(u64::from(parts * PART_BYTES))?;
            if parts > MOST_BODY_PARTS {
                return Err(self.error("resource_error", &["clause_body"], &[]));
            }
        }
        self.heap.fuel -= i64::from(parts);
        Ok(parts * PART_BYTES)
    }
}
