//! What workers pass on to each other, in the order in which the coordinator has merged it.

use std::collections::VecDeque;

/// The latest members of a growing list. Each has an id, its place in that list, which never
/// changes. So a worker only has to remember the first id that it has not read.
pub(super) struct Pool<T> {
    first_id: u64,
    /// Each member, paired with the worker that has found it.
    members: VecDeque<(usize, T)>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { first_id: 0, members: VecDeque::new() }
    }
}

impl<T> Pool<T> {
    /// The id of the next member.
    pub fn next_id(&self) -> u64 {
        self.first_id + self.members.len() as u64
    }

    pub fn extend(&mut self, worker: usize, members: impl Iterator<Item = T>) {
        self.members.extend(members.map(|member| (worker, member)));
    }

    /// The members with an id of at least `unread` that other workers than `worker` have found.
    /// Moves `unread` past all members.
    pub fn read(&self, worker: usize, unread: &mut u64) -> impl Iterator<Item = &T> + use<'_, T> {
        debug_assert!(
            (self.first_id..=self.next_id()).contains(unread),
            "no member has been missed"
        );
        let first = (std::mem::replace(unread, self.next_id()) - self.first_id) as usize;
        self.members.range(first..).filter(move |member| member.0 != worker).map(|member| &member.1)
    }

    /// Drops all members, once every worker has read them.
    pub fn clear(&mut self) {
        self.first_id = self.next_id();
        self.members.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_worker_reads_each_member_of_the_others_once() {
        let (mut pool, mut unread) = (Pool::default(), [0; 2]);
        pool.extend(0, "ab".chars());
        pool.extend(1, "c".chars());
        assert_eq!(String::from_iter(pool.read(1, &mut unread[1])), "ab");
        assert_eq!(String::from_iter(pool.read(0, &mut unread[0])), "c");
        pool.clear();
        pool.extend(0, "d".chars());
        assert_eq!(String::from_iter(pool.read(1, &mut unread[1])), "d");
        assert_eq!((pool.read(1, &mut unread[1]).count(), unread[1]), (0, 4));
    }
}
