import { withApprovers } from "@stile/sdk";
import { useCallback, useState } from "react";
import { entryPoint07Abi } from "viem/account-abstraction";
import { useLoad } from "../ui/hooks.js";
import { Failure } from "../ui/Notice.js";
import { Lines } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { describeCall } from "../words/calls.js";
import { Refusal } from "../words/errors.js";
import { formatEth } from "../words/format.js";
import { useApprovers } from "./Approvers.js";
import { type OperationIntent, seatsOfFullPolicy } from "./intent.js";
import type { Frame, Submit } from "./Review.js";

const FEE_STEP = 10n ** 12n;

export function OperationTerms({ intent: { calls }, frame }: { intent: OperationIntent; frame: Frame }) {
  const [wallet] = useState(useWallet());
  const { bundler, client } = wallet.network;
  const { approvers, fields } = useApprovers(seatsOfFullPolicy(wallet.policy));

  const prepare = useCallback(async () => {
    if (!approvers) return undefined;
    const account = await withApprovers(wallet.account, approvers);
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
  }, [wallet, bundler, client, approvers, calls]);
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
      const { success } = await bundler.waitForUserOperationReceipt({ hash, timeout: 300_000 });
      if (!success) throw new Refusal("The operation failed on chain. Only its fee was paid.");
    });

  const waiting = error || !approvers ? "Not known yet" : "Estimating…";
  return frame(
    <>
      <Lines lines={calls.flatMap((call) => describeCall(wallet, call))} />
      <p className="fee">
        <span>Network fee</span>
        <b>{prepared ? `At most ${formatEth((prepared.maxFee / FEE_STEP + 1n) * FEE_STEP)}` : waiting}</b>
      </p>
      {fields}
      <Failure error={error} retry={retry} />
    </>,
    submit,
  );
}
