//! A provider on a chain, its service, and the requests that the tests make of it.

use std::{ops::Deref, process::Command, sync::OnceLock};

use alloy_primitives::{Address, B256, U256, eip191_hash_message, hex};
use serde_json::{Value, json};
use stile_client::{
    Deployment, Transaction,
    account::{EcdsaKey, provider},
    operator::Operator,
};
use stile_entry_points::DEV_CHAIN_ID;
use stile_interface::{IProviderRegistry::setMetadataCall, ProviderConfig};
use totp_rs::Totp;

use crate::support::{Node, Response, Service, Store, dev};

pub const ALICE: &str = "alice@example.com";
pub const ACCOUNT: Address = Address::repeat_byte(0xac);
pub const SEALING_KEY: B256 = B256::repeat_byte(0x5e);

pub fn validator() -> EcdsaKey {
    EcdsaKey::from_seed("validator")
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// A chain with a provider whose one validator is [`validator`].
pub struct Provider {
    pub node: Node,
    pub deployment: Deployment,
    pub address: Address,
}

impl Provider {
    pub fn new() -> Self {
        static DEPLOYMENT: OnceLock<Deployment> = OnceLock::new();
        let (node, admin) = (Node::deployed(), dev().address());
        let read =
            || node.client(async |chain| Operator::new(chain, admin).verify().await.unwrap());
        let deployment = *DEPLOYMENT.get_or_init(read);
        let config =
            ProviderConfig { admin, validators: vec![validator().address()], ..Default::default() };
        let address = node.client(async |chain| {
            provider::create(chain, &deployment, &dev(), config, U256::ZERO).await.unwrap()
        });
        Self { node, deployment, address }
    }

    /// `stile serve codes` with its keys, and `flags` split at spaces.
    pub fn command(&self, store: &Store, flags: &str) -> Command {
        let mut command = self.node.stile(&["serve", "codes", "--json", "--port", "0"]);
        command.args(flags.split_whitespace()).envs([
            ("STILE_PROVIDER", self.address.to_string()),
            ("STILE_DATABASE", store.location.clone()),
            ("STILE_VALIDATOR_KEYS", validator().0.to_bytes().to_string()),
            ("STILE_SEALING_KEYS", SEALING_KEY.to_string()),
        ]);
        command
    }

    /// A replica that prints its letters.
    pub fn serve(&self, store: &Store, flags: &str) -> Codes {
        Codes(Service::of(self.command(store, &format!("--print {flags}"))))
    }

    pub fn publish(&self, urls: &[&str]) {
        let metadata = json!({ "version": "1", "rpcUrls": urls }).to_string();
        self.node.send(&dev(), Transaction::call(self.address, &setMetadataCall { metadata }));
    }
}

/// A provider with one replica, which this stands for.
pub struct Office {
    pub codes: Codes,
    pub provider: Provider,
    pub store: Store,
}

impl Office {
    pub fn new(flags: &str) -> Self {
        Self::on(Store::sqlite(), flags)
    }

    pub fn on(store: Store, flags: &str) -> Self {
        let provider = Provider::new();
        Self { codes: provider.serve(&store, flags), provider, store }
    }

    /// Has every lock run out.
    pub fn wait_out_locks(&self) {
        self.store.execute("UPDATE codes_locks SET locked_until = 0");
    }
}

impl Deref for Office {
    type Target = Codes;

    fn deref(&self) -> &Codes {
        &self.codes
    }
}

pub struct Codes(pub Service);

impl Deref for Codes {
    type Target = Service;

    fn deref(&self) -> &Service {
        &self.0
    }
}

impl Codes {
    /// Starts a challenge, and returns it.
    #[track_caller]
    pub fn start(&self, route: &str, body: &Value) -> Value {
        self.post(&format!("/v1/{route}"), body).is(202).json()
    }

    /// Starts a challenge, and returns it with the code that is sent for it.
    #[track_caller]
    pub fn ask(&self, route: &str, body: &Value) -> (Value, String) {
        (self.start(route, body), code_in(text(&self.next_line()["subject"])))
    }

    pub fn answer(&self, challenge: &Value, credentials: &str) -> Response {
        let body = json!({ "requestId": challenge["requestId"], "credentials": credentials });
        self.post("/v1/answers", &body)
    }

    pub fn answer_with_new(&self, challenge: &Value, old: &str, new: &str) -> Response {
        let id = &challenge["requestId"];
        self.post(
            "/v1/answers",
            &json!({ "requestId": id, "credentials": old, "newCredentials": new }),
        )
    }

    /// Asks, and gives the code that is sent.
    #[track_caller]
    pub fn complete(&self, route: &str, body: &Value) -> Value {
        let (challenge, code) = self.ask(route, body);
        self.answer(&challenge, &code).is(200).json()
    }

    #[track_caller]
    pub fn enrol(&self, address: &str) -> Value {
        self.complete("enrolments", &email(address))
    }

    /// Returns the enrolment, and the URI of its secret.
    pub fn enrol_app(&self) -> (Value, Value) {
        let challenge = self.start("enrolments", &json!({ "idType": "totp", "identity": ALICE }));
        let uri = challenge["otpauthUri"].clone();
        (self.answer(&challenge, &app_code(&uri, 0)).is(200).json(), uri)
    }

    pub fn enrol_key(&self, key: &EcdsaKey) -> Value {
        let body = json!({ "idType": "key", "identity": ALICE, "key": key.address() });
        let challenge = self.start("enrolments", &body);
        self.answer(&challenge, &signed(&challenge, key)).is(200).json()
    }

    /// Gives five wrong answers, and returns the seconds that they lock for.
    #[track_caller]
    pub fn lock(&self, challenge: &Value) -> u64 {
        let errors = [4, 3, 2, 1, 0].map(|left| {
            let refusal =
                self.answer(challenge, "wrong").is_refused(401, "wrong_credentials").json();
            assert_eq!(refusal["error"]["triesLeft"], left);
            refusal["error"]["retryAfter"].as_u64()
        });
        assert_eq!(errors[..4], [None; 4]);
        errors[4].unwrap()
    }
}

pub fn email(address: &str) -> Value {
    json!({ "idType": "email", "identity": address })
}

pub fn sign_in(enrolment: &Value) -> Value {
    json!({ "idType": enrolment["idType"], "identity": enrolment["identity"], "name": enrolment["name"] })
}

pub fn replacement(enrolment: &Value) -> Value {
    json!({ "idType": enrolment["idType"], "identity": enrolment["identity"], "salt": enrolment["salt"] })
}

/// A request to have [`ACCOUNT`] sign `message`.
pub fn approval(enrolment: &Value, message: &str) -> Value {
    let subject = json!({ "type": "message", "message": hex::encode_prefixed(message) });
    let fields = json!({ "chainId": DEV_CHAIN_ID, "account": ACCOUNT, "subject": subject });
    with(&replacement(enrolment), fields)
}

/// `object`, with `fields` added or replaced.
pub fn with(object: &Value, fields: Value) -> Value {
    let fields = fields.as_object().unwrap().clone();
    object.as_object().unwrap().clone().into_iter().chain(fields).collect()
}

pub fn code_in(subject: &str) -> String {
    let code = String::from_iter(subject.chars().filter(char::is_ascii_digit));
    assert_eq!(code.len(), 6, "{subject}");
    code
}

/// What an authenticator app shows, so many steps from now.
pub fn app_code(uri: &Value, steps: i64) -> String {
    let time = (stile_services::now() + 30 * steps).unsigned_abs();
    Totp::from_url(text(uri)).unwrap().generate(time).to_string()
}

pub fn signed(challenge: &Value, key: &EcdsaKey) -> String {
    key.sign(eip191_hash_message(text(&challenge["message"]))).unwrap().to_string()
}
