//! Fields in a storage word.

use stile_core::packed::{Unpack, pack};

#[test]
fn numbers_are_packed_from_the_left_and_read_back_in_order() {
    let word = pack(&[&[7], &8_u32.to_be_bytes(), &9_u128.to_be_bytes()]);

    let mut fields = Unpack::new(&word);

    assert_eq!((fields.u8(), fields.u32(), fields.u128(), fields.bytes()), (7, 8, 9, [0; 11]));
}
