//! Traversals of trees that keep their own stack, since input decides how deep a tree is.

use smallvec::SmallVec;

/// The nodes of a forest from left to right, each before its children.
pub fn preorder<Node, Children: IntoIterator<Item = Node, IntoIter: DoubleEndedIterator>>(
    roots: impl IntoIterator<Item = Node, IntoIter: DoubleEndedIterator>,
    mut children: impl FnMut(&Node) -> Children,
) -> impl Iterator<Item = Node> {
    let mut pending: Vec<Node> = roots.into_iter().rev().collect();
    std::iter::from_fn(move || pending.pop().inspect(|node| pending.extend(children(node).into_iter().rev())))
}

/// A post-order fold. The caller takes each part from [`next`](Self::next), from left to right, and says whether it is
/// a [`leaf`](Self::leaf) or a [`branch`](Self::branch).
pub struct Fold<Part, Branch, Value> {
    tasks: SmallVec<[Task<Part, Branch>; 8]>,
    /// Of the parts that are finished, and not yet joined. In the end, those of the roots.
    pub values: SmallVec<[Value; 8]>,
}

enum Task<Part, Branch> {
    Visit(Part),
    /// With the place where the values of its parts begin.
    Join(Branch, usize),
}

impl<Part, Branch, Value> Fold<Part, Branch, Value> {
    #[inline]
    pub fn new(roots: impl IntoIterator<Item = Part, IntoIter: DoubleEndedIterator>) -> Self {
        let mut fold = Fold { tasks: SmallVec::new(), values: SmallVec::new() };
        roots.into_iter().rev().for_each(|root| fold.visit(root));
        fold
    }

    /// The next part. On the way to it, `join` gives the value of each branch whose parts are finished.
    #[inline]
    pub fn next(&mut self, mut join: impl FnMut(Branch, &[Value]) -> Value) -> Option<Part> {
        loop {
            match self.tasks.pop()? {
                Task::Visit(part) => return Some(part),
                Task::Join(branch, start) => {
                    let value = join(branch, &self.values[start..]);
                    self.values.truncate(start);
                    self.values.push(value);
                }
            }
        }
    }

    #[inline]
    pub fn leaf(&mut self, value: Value) {
        self.values.push(value);
    }

    #[inline]
    pub fn branch(
        &mut self,
        branch: Branch,
        parts: impl IntoIterator<Item = Part, IntoIter: DoubleEndedIterator>,
    ) {
        self.tasks.push(Task::Join(branch, self.values.len()));
        parts.into_iter().rev().for_each(|part| self.visit(part));
    }

    /// Makes `part` the next one. In place of a leaf or a branch, this gives the present part the value of that.
    #[inline]
    pub fn visit(&mut self, part: Part) {
        self.tasks.push(Task::Visit(part));
    }
}
