import { wasExecuted } from "@stile/sdk";
import { useCallback, useState } from "react";
import { entryPoint07Abi } from "viem/account-abstraction";
import { useLoad } from "../ui/hooks.js";
import { Failure } from "../ui/Notice.js";
import { Lines } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { describeCall } from "../words/calls.js";
import { Refusal } from "../words/errors.js";
import { useApprovers } from "./Approvers.js";
import { Fee } from "./Fee.js";
import { type OperationIntent, seatsOfFullPolicy } from "./intent.js";
import type { Frame, Submit } from "./Review.js";
import { useSigner } from "./Signer.js";

export function OperationTerms({ intent: { calls }, frame }: { intent: OperationIntent; frame: Frame }) {
  const [wallet] = useState(useWallet());
  const { bundler, client } = wallet.network;
  const { keys, fields } = useApprovers(seatsOfFullPolicy(wallet.policy));
  const { signer: account, isBlocked, obstacle, reload } = useSigner(keys);

  const prepare = useCallback(async () => {
    if (!account) return undefined;
    const operation = await bundler.prepareUserOperation({ account, calls });
    const gas = operation.preVerificationGas + operation.verificationGasLimit + operation.callGasLimit;
    const maxFee = gas * operation.maxFeePerGas;
    const [balance, deposit] = await Promise.all([
      client.getBalance({ address: account.address }),
      client.readContract({
        address: account.entryPoint.address,
        abi: entryPoint07Abi,
        functionName: "balanceOf",
        args: [account.address],
      }),
    ]);
    // A bundler estimates with a fee of its own choice, so it can pass what would pay only for its own failure.
    const spent = calls.reduce((sum, { value = 0n }) => sum + value, maxFee > deposit ? maxFee - deposit : 0n);
    if (spent > balance) throw new Refusal("The account has too little ETH for this and its fee.");
    return { account, operation, maxFee };
  }, [account, bundler, client, calls]);
  const { value: prepared, error, retry } = useLoad(prepare);

  // Trying again resends the same nonce, so a payment whose receipt got lost cannot be made twice.
  const submit: Submit | undefined =
    prepared &&
    (async (report) => {
      const { account, operation } = prepared;
      report("Waiting for your keys");
      const signature = await account.signUserOperation(operation);
      report("Sending");
      const hash = await bundler.sendUserOperation({ ...operation, account, signature });
      const receipt = await bundler.waitForUserOperationReceipt({ hash, timeout: 300_000 });
      if (wasExecuted(receipt)) return;
      // Its nonce is spent, and the cache of validators may have changed.
      reload();
      const what = receipt.success ? "was stopped, because the code service's key has been revoked" : "failed on chain";
      throw new Refusal(`The operation ${what}. Only its fee was paid.`);
    });

  return frame(
    <>
      <Lines lines={calls.flatMap((call) => describeCall(wallet, call))} />
      <Fee maxFee={prepared?.maxFee} otherwise={error || isBlocked ? "Not known yet" : "Estimating…"} />
      {fields}
      {obstacle}
      <Failure error={error} retry={retry} />
    </>,
    submit,
  );
}
