//! Windows and time locks, to the second.

use stile_core::time::check_ready;

use crate::support::*;

#[test]
fn a_window_ends_no_sooner_than_it_starts_and_fits_in_40_bits() {
    let last = (1 << 40) - 2;
    for (after, until) in [(0, 0), (5, 0), (5, 5), (last, last), (last, 0)] {
        let window = Window::new(after, until).unwrap();
        assert_eq!((window.after, window.valid_until()), (after, until));
    }
    for (after, until) in [(6, 5), (last + 1, 0), (0, last + 1), (0, u64::MAX)] {
        let expected = InvalidWindow { validAfter: after, validUntil: until };
        assert_eq!(Window::new(after, until), refused(expected));
    }
}

#[test]
fn a_window_without_an_end_reports_it_as_zero() {
    let window = Window::new(5, 0).unwrap();

    assert_eq!(window.check(4), refused(OutsideWindow { validAfter: 5, validUntil: 0 }));
    assert_eq!(window.check(NEVER), Ok(()));
}

#[test]
fn what_was_scheduled_can_be_done_for_14_days_from_when_it_is_ready() {
    let lapses_at = 100 + 14 * 86_400;

    assert_eq!(check_ready(0, 100), refused(NotScheduled {}));
    assert_eq!(check_ready(100, 99), refused(NotReady { readyAt: 100 }));
    assert_eq!([100, lapses_at - 1].map(|now| check_ready(100, now)), [Ok(()), Ok(())]);
    assert_eq!(check_ready(100, lapses_at), refused(Lapsed { readyAt: 100 }));
}
