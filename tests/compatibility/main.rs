//! Today's programs accept what every release in `tests/released` recorded.

mod abi;
mod features;
mod record;
mod signatures;
mod state;

use std::io::ErrorKind;

use stile_tests::{World, released::Release};

#[test]
fn every_released_function_event_and_error_is_still_there_with_its_types() {
    Release::all().iter().for_each(abi::check);
}

#[tokio::test]
async fn every_released_signature_is_still_accepted() {
    for release in Release::all() {
        let Some(world) = World::on_devnet().await else { return };
        signatures::check(&world, &release).await;
    }
}

#[tokio::test]
async fn released_storage_reads_as_it_did_and_every_feature_in_it_still_works() {
    for release in Release::all() {
        let Some(world) = World::on_devnet().await else { return };
        features::check(&world, &release).await;
    }
}

/// With `STILE_RECORD`, this is the recorder.
#[tokio::test]
async fn record_this_release_and_accept_it() {
    let Some(world) = World::on_devnet().await else { return };
    let scratch = tempfile::tempdir().unwrap();
    let release = Release::to_record(scratch.path());

    release.write(&record::record(&world).await).unwrap_or_else(|error| panic!("{error}"));

    abi::check(&release);
    signatures::check(&World::on_devnet().await.unwrap(), &release).await;
    features::check(&World::on_devnet().await.unwrap(), &release).await;
}

#[test]
fn a_released_file_is_never_overwritten_nor_mixed_with_a_later_recording() {
    let scratch = tempfile::tempdir().unwrap();
    let release = Release(scratch.path().to_owned());
    release.write(&vec![("old", "released".into())]).unwrap();

    let again = release.write(&vec![("new", "later".into()), ("old", "later".into())]);

    assert_eq!(again.unwrap_err().kind(), ErrorKind::AlreadyExists);
    assert_eq!(release.read("old"), "released");
    assert!(!release.0.join("new").exists());
}
