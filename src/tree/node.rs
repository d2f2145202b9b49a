//! What stands at a place in a tree.

/// What stands at a place in a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node {
    /// An internal node. Digit d leads to the place `last_child - d`.
    Internal {
        /// The place of the child with digit 0.
        last_child: usize,
    },
    /// The leaf of a letter.
    Letter(u32),
    /// The leaf that stands for all unseen letters.
    ZeroNode,
    /// A leaf of an m-ary tree that waits for a new letter.
    Spare,
}

/// A node as a number that stays the same when the node moves. Leaves are even and internal nodes
/// are odd, so one array, indexed by this, can say where every node is. In a binary tree, an
/// internal node's number is also the place of its first child.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct NodeId(u32);

impl NodeId {
    pub const ZERO_NODE: Self = Self(0);
    /// All spares share this number, which is beyond the end of any array.
    pub const SPARE: Self = Self(u32::MAX - 1);

    #[inline(always)]
    pub fn of_letter(letter: u32) -> Self {
        Self(2 * letter + 2)
    }

    /// The [`index`](Self::index) of any number's leaf, which is too large for an array unless the
    /// number is one of the alphabet's letters.
    #[inline(always)]
    pub fn index_of_letter(letter: u32) -> Option<usize> {
        usize::try_from(2 * u64::from(letter) + 2).ok()
    }

    #[inline(always)]
    pub fn of_binary(node: Node) -> Self {
        match node {
            Node::Internal { last_child } => Self::parent_of_binary(last_child),
            Node::Letter(letter) => Self::of_letter(letter),
            Node::ZeroNode | Node::Spare => Self::ZERO_NODE,
        }
    }

    /// The internal node whose children are this set of siblings.
    #[inline(always)]
    pub fn parent_of_siblings(siblings: usize) -> Self {
        Self(2 * siblings as u32 + 1)
    }

    /// In a binary tree, the internal node that has a child at this place.
    #[inline(always)]
    pub fn parent_of_binary(place: usize) -> Self {
        Self((place as u32 - 1) | 1)
    }

    /// The length of an array with an entry for every node of an alphabet's trees.
    pub fn count_for(alphabet_size: usize) -> usize {
        2 * alphabet_size + 2
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn is_internal(self) -> bool {
        self.0 & 1 == 1
    }

    /// Which set of siblings an internal node's children are.
    #[inline(always)]
    pub fn children(self) -> usize {
        self.index() / 2
    }

    /// In a binary tree, the place of an internal node's child with digit 0.
    #[inline(always)]
    pub fn last_binary_child(self) -> usize {
        self.index() + 1
    }

    #[inline(always)]
    pub fn is_letter(self) -> bool {
        !self.is_internal() && self != Self::ZERO_NODE && self != Self::SPARE
    }

    /// The same, in a tree that has no spares.
    #[inline(always)]
    pub fn is_binary_letter(self) -> bool {
        !self.is_internal() & (self != Self::ZERO_NODE)
    }

    /// In a binary tree, whether this is an internal node with both children before `place`,
    /// which is odd.
    #[inline(always)]
    pub fn has_binary_children_before(self, place: usize) -> bool {
        // Rotating moves a leaf's low bit to the top once it is flipped, so one comparison does it.
        ((self.0 ^ 1).rotate_right(1) as usize) < place / 2
    }

    /// The letter of a node that [`is_letter`](Self::is_letter).
    #[inline(always)]
    pub fn letter(self) -> u32 {
        self.0 / 2 - 1
    }

    #[inline(always)]
    pub fn to_node(self, arity: usize) -> Node {
        match self {
            _ if self.is_internal() => Node::Internal { last_child: (self.children() + 1) * arity },
            Self::ZERO_NODE => Node::ZeroNode,
            Self::SPARE => Node::Spare,
            _ => Node::Letter(self.letter()),
        }
    }
}
