//! `stile account watch`.

use std::time::Duration;

use alloy_primitives::U64;
use alloy_rpc_types_eth::Filter;
use serde_json::json;
use stile_client::{Chain, account::Account, release::two_factor_hook};

use super::status;
use crate::{
    args::{AccountArgs, value},
    failure::{Exit, Result},
    output::{Output, note},
    words::{self, events},
};

/// Public nodes limit the blocks that one search for logs may cover.
const BLOCKS_AT_ONCE: u64 = 10_000;

/// Report recoveries, freezes and changes of keys as they begin, one to a line
///
/// It starts with what is pending already. When the node fails it says so, and catches up later.
#[derive(clap::Args)]
#[command(after_help = examples!("account watch --account 0x…", "account watch --account 0x… --once --json"))]
pub struct Watch {
    /// Report past events too, from this block on
    #[arg(long, value_name = "NUMBER")]
    from_block: Option<u64>,

    /// Look once, and exit with 3 if anything is pending. For cron
    #[arg(long)]
    once: bool,

    /// How often to look
    #[arg(long, default_value = "10s", value_name = "DURATION", value_parser = value::duration)]
    interval: u32,

    #[command(flatten)]
    account: AccountArgs,
}

impl Watch {
    pub async fn run(self, output: Output) -> Result {
        let account = self.account.open().await?;
        // Before reading what is pending, so that nothing falls between the two.
        let after_head = head(account.chain()).await? + 1;
        let mut next = self.from_block.unwrap_or(after_head);
        let pending = status::pending(&account).await?;
        for text in &pending {
            let value = json!({ "event": "Pending", "text": text });
            output.result(&value, format_args!("pending: {text}"))?;
        }
        catch_up(&account, &mut next, output).await?;
        if self.once {
            let alarm = format!("{} pending", words::count(pending.len(), "change"));
            return if pending.is_empty() {
                Ok(())
            } else {
                Err(Exit::ActionNeeded.because(alarm))
            };
        }

        note(format_args!("Watching {} from block {next}.", account.address()));
        loop {
            tokio::time::sleep(Duration::from_secs(self.interval.max(1).into())).await;
            if let Err(failure) = catch_up(&account, &mut next, output).await {
                note(format_args!("warning: blind from block {next} on: {}", failure.message));
            }
        }
    }
}

async fn head(chain: &Chain) -> Result<u64> {
    Ok(chain.rpc().request::<U64>("eth_blockNumber", [(); 0]).await?.to())
}

/// `next` moves past a block only once that has been reported.
async fn catch_up(account: &Account, next: &mut u64, output: Output) -> Result {
    let (chain, address) = (account.chain(), account.address());
    let head = head(chain).await?;
    while *next <= head {
        let last = head.min(next.saturating_add(BLOCKS_AT_ONCE - 1));
        let blocks = Filter::new().from_block(*next).to_block(last);
        let mut logs = chain.logs(&blocks.clone().address(address)).await?;
        let of_hook = blocks.address(two_factor_hook()).topic1(address.into_word());
        logs.extend(chain.logs(&of_hook).await?);
        logs.sort_by_key(|log| (log.block_number, log.log_index));
        for notice in logs.iter().filter_map(|log| events::notice(address, log)) {
            let block = notice.block.unwrap_or(last);
            output.result(&notice, format_args!("block {block}: {}", notice.text))?;
        }
        *next = last + 1;
    }
    Ok(())
}
