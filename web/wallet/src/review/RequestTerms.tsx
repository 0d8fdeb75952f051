import { getAddress } from "viem";
import { isEntryOf } from "../apps/authenticator.js";
import { Notice } from "../ui/Notice.js";
import { Lines } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { describeCall } from "../words/calls.js";
import { appName, objectionTo } from "../words/requests.js";
import { useApprovers } from "./Approvers.js";
import { Fee } from "./Fee.js";
import { type RequestIntent, seatsOfFullPolicy } from "./intent.js";
import type { Frame, Submit } from "./Review.js";
import { useSigner } from "./Signer.js";

export function RequestTerms({ intent: { request }, frame }: { intent: RequestIntent; frame: Frame }) {
  const wallet = useWallet();
  const { account, policy, requests, authenticator, authenticators } = wallet;
  const { keys, held, fields } = useApprovers(seatsOfFullPolicy(policy));
  const hasPeers = authenticators.some((entry) => !isEntryOf(authenticator, entry));
  const isShare = !keys && hasPeers && held.length > 0;
  const { signer, obstacle } = useSigner(isShare ? held : keys);

  const objection = requests.includes(request)
    ? objectionTo(request, account.address, policy.hooks)
    : "This request is over.";
  const submit: Submit | undefined =
    signer && !objection
      ? (report) => {
          report("Waiting for your keys");
          return request.approve(signer.approvers);
        }
      : undefined;

  const { paymaster } = request.userOperation;
  const lines = [
    ...(request.calls ?? []).flatMap((call) => describeCall(wallet, call)),
    ...(request.calls?.length === 0 ? ["Do nothing but pay the fee"] : []),
    ...(paymaster
      ? [`Have the fee paid by ${getAddress(paymaster)}, which may charge the account on its own terms`]
      : []),
  ];
  return frame(
    <>
      <p className="asker">
        <bdi>{appName(request)}</bdi>
        <span className="tag">Unverified</span>
      </p>
      <Lines lines={lines} />
      <Fee maxFee={request.maxFee} />
      {objection ? (
        <Notice tone="danger">{objection}</Notice>
      ) : (
        <>
          {fields}
          {isShare && <small>Without that key, another of your authenticators must approve too.</small>}
          {obstacle}
        </>
      )}
    </>,
    submit,
  );
}
