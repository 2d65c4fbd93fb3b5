//! Typed positions in the lists of a [`System`](crate::System).

/// Declares a `u32` newtype that indexes a `Vec` of the given item.
#[macro_export]
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident for $item:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The id of the item at `index`. The limits of analysis keep every list below 2^32.
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }

            /// Each item with its id.
            pub fn enumerate(items: &[$item]) -> impl DoubleEndedIterator<Item = (Self, &$item)> + Clone {
                items.iter().enumerate().map(|(index, item)| (Self::new(index), item))
            }
        }

        impl std::ops::Index<$name> for Vec<$item> {
            type Output = $item;

            fn index(&self, id: $name) -> &$item {
                &self[id.index()]
            }
        }

        impl std::ops::IndexMut<$name> for Vec<$item> {
            fn index_mut(&mut self, id: $name) -> &mut $item {
                &mut self[id.index()]
            }
        }
    };
}

index_type!(ParameterId for crate::Parameter);
index_type!(NodeId for crate::Node);
index_type!(PlaceId for crate::Place);
index_type!(SegmentId for crate::Segment);
index_type!(TrainId for crate::Train);
index_type!(ConstraintId for crate::Constraint);
index_type!(ClosureId for crate::Closure);

// These count within one train's step graph.
index_type!(RunId for crate::Run);
index_type!(MilestoneId for crate::Milestone);
index_type!(HoldId for crate::Hold);
index_type!(EventId for crate::Event);
index_type!(StepId for crate::Step);
