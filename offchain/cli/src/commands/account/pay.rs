//! `stile account send` and `call`.

use alloy_dyn_abi::{JsonAbiExt, Specifier};
use alloy_json_abi::Function;
use alloy_primitives::{Address, Bytes, U256};
use alloy_sol_types::SolValue;
use stile_client::{
    Transaction,
    account::{Account, call},
    amount,
};
use stile_interface::Call;

use super::operating::Operating;
use crate::{
    args::{address, token, value},
    failure::{Exit, Result},
    output::Output,
};

/// Send ETH or an ERC-20 token
#[derive(clap::Args)]
#[command(after_help = examples!(
    "account send 0x… '0.1 ether' --signer owner.json --signer phone.json",
    "account send 0x… 12.5 --token 0x… --signer owner.json --bundler https://bundler.example",
    "account send 0x… 5eth --write payment.json"
))]
pub struct Send {
    /// Who is paid
    #[arg(value_parser = address::parse_nonzero)]
    to: Address,

    /// ETH with its unit, such as 0.1eth or '5 gwei'; or with --token a plain number, such as 12.5
    amount: String,

    /// The token's address
    #[arg(long, value_name = "ADDRESS", value_parser = address::parse_nonzero)]
    token: Option<Address>,

    #[command(flatten)]
    operating: Operating,
}

impl Send {
    pub async fn run(self, output: Output) -> Result {
        let (account, call) = match self.token {
            Some(token) => {
                let account = self.operating.open().await?;
                let call = self.transfer(&account, token).await?;
                (account, call)
            }
            None => {
                let refused =
                    |why| Exit::Usage.because(format!("invalid amount '{}': {why}", self.amount));
                let wei = amount::parse(&self.amount).map_err(refused)?;
                (self.operating.open().await?, call::transfer(self.to, wei))
            }
        };
        self.operating.execute(&account, call, output).await
    }

    async fn transfer(&self, account: &Account, token: Address) -> Result<Call> {
        let (chain, holder) = (account.chain(), account.address());
        let amount = token::amount(chain, token, &self.amount).await?;
        let balance = chain.call(token, &call::IERC20::balanceOfCall { holder }).await?;
        if balance < amount {
            let lack =
                format!("{holder} has {balance} base units of the token, and needs {amount}");
            return Err(Exit::Funds.because(lack));
        }
        // Some tokens refuse by returning false, and some return nothing when they agree.
        let transfer = call::IERC20::transferCall { to: self.to, amount };
        let answer = chain.simulate(holder, &Transaction::call(token, &transfer), None).await?;
        match answer.is_empty() || answer == true.abi_encode() {
            true => Ok(call::function(token, &transfer)),
            false => Err(Exit::Failed.because("the token refuses this transfer")),
        }
    }
}

/// Have the account call a contract, or itself
#[derive(clap::Args)]
#[command(after_help = examples!(
    "account call 0x… 'approve(address,uint256)' 0x… 1000000 --signer owner.json",
    "account call 0x… 0xd0e30db0 --value '0.1 ether' --signer owner.json"
))]
pub struct CallArgs {
    /// The contract
    #[arg(value_parser = address::parse_nonzero)]
    to: Address,

    /// The function's signature, as cast takes it, or calldata in hex
    function: String,

    /// The function's arguments
    #[arg(allow_negative_numbers = true)]
    arguments: Vec<String>,

    /// The ETH to send with it
    #[arg(long, default_value = "0", value_name = "AMOUNT", value_parser = amount::parse)]
    value: U256,

    #[command(flatten)]
    operating: Operating,
}

impl CallArgs {
    pub async fn run(self, output: Output) -> Result {
        let data = self.calldata().map_err(|why| Exit::Usage.because(why))?;
        let account = self.operating.open().await?;
        if self.to != account.address() && !account.chain().has_code(self.to).await? {
            return Err(Exit::Failed.because(format!("there is no contract at {}", self.to)));
        }
        self.operating
            .execute(&account, Call { target: self.to, value: self.value, data }, output)
            .await
    }

    fn calldata(&self) -> Result<Bytes, String> {
        if self.function.starts_with("0x") && self.arguments.is_empty() {
            return Ok(value::hex(&self.function)?);
        }
        let function = Function::parse(&self.function).map_err(
            |_| "a function is written like 'transfer(address,uint256)', or as calldata alone",
        )?;
        let (wanted, given) = (function.inputs.len(), self.arguments.len());
        if wanted != given {
            return Err(format!("{} takes {wanted} arguments, not {given}", function.signature()));
        }
        let mut values = Vec::new();
        for (input, text) in function.inputs.iter().zip(&self.arguments) {
            if input.ty.contains("address") || !input.components.is_empty() {
                check_addresses(text)?;
            }
            let value = input.resolve().and_then(|kind| kind.coerce_str(text));
            values.push(value.map_err(|_| format!("'{text}' is no {}", input.selector_type()))?);
        }
        function.abi_encode_input(&values).map(Bytes::from).map_err(|error| error.to_string())
    }
}

/// The ABI's parser ignores checksums.
fn check_addresses(text: &str) -> Result<(), String> {
    let words = text.split(|character: char| !character.is_ascii_alphanumeric());
    for word in words.filter(|word| word.parse::<Address>().is_ok()) {
        address::parse(word).map_err(|why| format!("invalid address '{word}': {why}"))?;
    }
    Ok(())
}
