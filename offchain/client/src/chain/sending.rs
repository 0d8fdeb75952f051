//! Sends transactions, and waits for their receipts.

use std::time::Duration;

use alloy_consensus::{SignableTransaction, TxEip1559, TxEnvelope};
use alloy_eips::eip2718::Encodable2718;
use alloy_primitives::{Address, B256, Bytes, U256};
use alloy_signer::SignerSync;
use tokio::time;

use super::Chain;
use crate::{
    Error, Receipt, Result, Signer, Transaction,
    transaction::{gas_limit, max_fee},
};

const FIRST_POLL: Duration = Duration::from_millis(10);
const SLOWEST_POLL: Duration = Duration::from_millis(500);

impl Chain {
    /// Signs and sends `transaction`, and returns its receipt once it has succeeded.
    ///
    /// # Errors
    ///
    /// [`Error::Reverted`] and [`Error::InsufficientFunds`] mean that nothing was sent;
    /// [`Error::TransactionFailed`] that it was, and paid for.
    pub async fn send(&self, signer: &Signer, transaction: Transaction) -> Result<Receipt> {
        let from = signer.address();
        self.ensure_funds(from, transaction.value).await?;
        let gas_limit = match transaction.gas {
            Some(gas) => gas,
            None => gas_limit(self.estimate_gas(from, &transaction, None).await?),
        };
        let max_fee_per_gas = max_fee(self.gas_price().await?);
        let fee = U256::from(gas_limit) * U256::from(max_fee_per_gas);
        self.ensure_funds(from, transaction.value.saturating_add(fee)).await?;

        let alone = self.sending.lock().await;
        let unsigned = TxEip1559 {
            chain_id: self.id,
            nonce: self.nonce(from).await?,
            gas_limit,
            max_fee_per_gas,
            to: transaction.to.into(),
            value: transaction.value,
            input: transaction.data.clone(),
            ..Default::default()
        };
        let signature = signer.sign_hash_sync(&unsigned.signature_hash())?;
        let signed = TxEnvelope::from(unsigned.into_signed(signature));
        let hash = self.submit(&signed.encoded_2718()).await?;
        drop(alone);

        let receipt = self.wait_for_receipt(hash).await?;
        if receipt.status() {
            return Ok(receipt);
        }
        // A receipt has no revert data, so the call is replayed for it.
        let replay = self.simulate(from, &transaction.gas(gas_limit), None).await;
        let data = replay.err().and_then(|error| error.revert_data().cloned()).unwrap_or_default();
        Err(Error::TransactionFailed { hash, data })
    }

    /// Sends a transaction that is signed already, and returns its receipt once it has succeeded.
    pub(crate) async fn send_signed(&self, signed: &[u8]) -> Result<Receipt> {
        let hash = self.submit(signed).await?;
        let receipt = self.wait_for_receipt(hash).await?;
        match receipt.status() {
            true => Ok(receipt),
            false => Err(Error::TransactionFailed { hash, data: Bytes::new() }),
        }
    }

    /// Waits for the receipt of transaction `hash`, whether it succeeded or not.
    pub async fn wait_for_receipt(&self, hash: B256) -> Result<Receipt> {
        let poll = async {
            let mut pause = FIRST_POLL;
            loop {
                if let Some(receipt) =
                    self.rpc.request("eth_getTransactionReceipt", (hash,)).await?
                {
                    return Ok(receipt);
                }
                time::sleep(pause).await;
                pause = SLOWEST_POLL.min(pause * 2);
            }
        };
        let timeout = self.rpc.timeout();
        time::timeout(timeout, poll).await.unwrap_or(Err(Error::NotIncluded { hash, timeout }))
    }

    /// Fails unless `account` has at least `needed` wei.
    pub async fn ensure_funds(&self, account: Address, needed: U256) -> Result<()> {
        if needed.is_zero() {
            return Ok(());
        }
        match self.balance(account).await? {
            balance if balance < needed => {
                Err(Error::InsufficientFunds { account, balance, needed })
            }
            _ => Ok(()),
        }
    }

    async fn submit(&self, signed: &[u8]) -> Result<B256> {
        self.rpc.request("eth_sendRawTransaction", (Bytes::copy_from_slice(signed),)).await
    }
}
