//! Large lists in huge pages. With small ones, a jump across a large network also misses the
//! processor's table of pages. `docs/performance.md` has the gain.

/// The size of a huge page on common machines, and a multiple of every size of a small one.
const HUGE_PAGE: usize = 2 << 20;

/// `vec![value; len]`, in huge pages if it is large.
#[inline]
pub fn filled<T: Clone>(len: usize, value: T) -> Vec<T> {
    let mut list = Vec::new();
    refill(&mut list, len, value);
    list
}

/// Makes `list` that of [`filled`], in the memory that it has if that is enough.
#[inline]
pub fn refill<T: Clone>(list: &mut Vec<T>, len: usize, value: T) {
    make_room(list, len);
    list.resize(len, value);
}

/// Empties `list`, and gives it room for `len` items.
#[inline]
pub fn make_room<T>(list: &mut Vec<T>, len: usize) {
    list.clear();
    if list.capacity() < len {
        *list = with_room(len);
    }
}

/// An empty list with room for `len` items. A large one has a huge page more, so that its end is in one.
#[inline]
pub(crate) fn with_room<T>(len: usize) -> Vec<T> {
    let page = HUGE_PAGE / size_of::<T>().max(1);
    advised(Vec::with_capacity(if len >= page { len + page } else { len }))
}

/// `items.collect()`, in huge pages if they are many.
#[inline]
pub fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut list = with_room(items.len());
    list.extend(items);
    list
}

/// Gives `list` room for `more` items.
pub(crate) fn reserve<T>(list: &mut Vec<T>, more: usize) {
    list.reserve(more);
    *list = advised(std::mem::take(list));
}

/// Asks for huge pages for the part of `list` that is yet to be written. The system may refuse.
#[inline]
#[allow(unsafe_code)]
pub(crate) fn advised<T>(list: Vec<T>) -> Vec<T> {
    #[cfg(target_os = "linux")]
    if let bytes = list.capacity() * size_of::<T>()
        && bytes >= 2 * HUGE_PAGE
    {
        let start = list.as_ptr().cast::<u8>().cast_mut();
        let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
        let length = (bytes - skipped) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies within the list's own memory, and this advice changes neither what
        // that holds nor who may use it.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
    list
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_of_any_size_holds_only_its_new_value() {
        let mut list = Vec::new();
        for (len, value) in [(0, 1u32), (5, 2), (1 << 20, 3), (3 << 20, 4), (7, 5)] {
            refill(&mut list, len, value);
            assert!(list == vec![value; len], "{len} items");
        }
    }
}
