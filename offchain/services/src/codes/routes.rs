//! The routes, which `openapi.json` describes.

use std::sync::Arc;

use axum::{
    Router,
    body::Bytes,
    extract::State,
    http::StatusCode,
    routing::{MethodRouter, get, post},
};
use stile_client::{account::EcdsaKey, codes::wire::Provider};

use super::{
    Codes,
    answer::Granted,
    request::{self, Context, Request},
};
use crate::http::{Caller, Json, Refusal};

type Shared = State<Arc<Codes>>;

pub fn router(codes: Codes) -> Router {
    Router::new()
        .route("/v1/provider", get(provider))
        .route("/v1/enrolments", challenge(request::enrolment))
        .route("/v1/sign-ins", challenge(request::sign_in))
        .route("/v1/approvals", challenge(request::approval))
        .route("/v1/replacements", challenge(request::replacement))
        .route("/v1/answers", post(answer))
        .with_state(Arc::new(codes))
}

async fn provider(State(codes): Shared) -> Result<Json<Provider>, Refusal> {
    let standing = codes.validators.now().await?;
    Ok(Json(Provider {
        chain_id: codes.context.chain_id,
        provider: codes.provider,
        default_validator: standing.default_validator,
        validators: standing.accepted.iter().map(EcdsaKey::address).collect(),
        id_types: codes.post.id_types(),
    }))
}

fn challenge(read: fn(&[u8], &Context) -> Result<Request, Refusal>) -> MethodRouter<Arc<Codes>> {
    post(move |State(codes): Shared, caller: Caller, body: Bytes| async move {
        let challenge = codes.challenge(read(&body, &codes.context)?, caller).await?;
        Ok::<_, Refusal>((StatusCode::ACCEPTED, Json(challenge)))
    })
}

async fn answer(State(codes): Shared, body: Bytes) -> Result<Json<Granted>, Refusal> {
    codes.answer(request::answer(&body)?).await.map(Json)
}
