import { type Address, getAddress, type Hex, isAddressEqual, recoverTypedDataAddress, zeroAddress } from "viem";
import type { ApprovalRequest, FactorApprover, Proof } from "../approvers/types.js";
import { InvalidServiceResponseError } from "../untrusted/errors.js";
import { memberOf } from "../untrusted/http.js";
import { isAnyAddress, isBytes, isCount } from "../untrusted/values.js";
import { preferReady } from "../validators.js";
import { stubVoucher, toProviderFactor, voucherTypedData } from "../voucher.js";
import { type AskCredentials, assertHash, passChallenge } from "./challenge.js";
import type { Enrolment } from "./enrolment.js";
import { type CodeService, isValidator, toCodeService } from "./service.js";

export type ToCodeApproverParameters = { enrolment: Enrolment; ask: AskCredentials };

/**
 * An enrolled identity. Each approval is one challenge, which `ask` answers. For an operation it asks the service
 * which validators it has now, and prefers one that the account has cached.
 */
export function toCodeApprover(service: CodeService, parameters: ToCodeApproverParameters): FactorApprover {
  const approverBy = (validator: Address | undefined): FactorApprover => ({
    type: "factor",
    factor: toProviderFactor({ ...service, name: parameters.enrolment.name }),
    stub: () => stubVoucher(validator ?? service.validators[0] ?? zeroAddress),
    prove: (request) => requestVoucher(service, parameters, request, validator),
    async chooseValidator(isReady) {
      const chosen = await preferReady((await toCodeService(service)).validators, isReady);
      if (!chosen) throw new InvalidServiceResponseError("the provider counts none of its validators");
      return approverBy(chosen);
    },
  });
  return approverBy(undefined);
}

/** Makes the account's checks first, since a bundler would only say "AA24 signature error". */
async function requestVoucher(
  service: CodeService,
  { enrolment: { idType, identity, salt, name }, ask }: ToCodeApproverParameters,
  { account, chainId, hash, subject }: ApprovalRequest,
  chosen: Address | undefined,
): Promise<Proof> {
  const { client, provider } = service;
  const body = { idType, identity, salt, chainId, account, subject, validator: chosen };
  const voucher = await passChallenge(service, { purpose: "approval", body, ask, hash });
  assertHash(voucher, hash);
  const validator = chosen ?? getAddress(memberOf(voucher, "validator", isAnyAddress));
  const expiry = BigInt(memberOf(voucher, "expiry", isCount));
  const signature = memberOf(voucher, "signature", (it): it is Hex => isBytes(it, 65));

  const typedData = voucherTypedData({ account, chainId, provider, name, hash, expiry });
  const signer = await recoverTypedDataAddress({ ...typedData, signature }).catch(() => undefined);
  if (!signer || !isAddressEqual(signer, validator)) {
    throw new InvalidServiceResponseError(`its voucher is not signed by ${validator}`);
  }
  if (!(await isValidator(client, provider, validator))) {
    throw new InvalidServiceResponseError(`${validator} is not a validator of the provider`);
  }
  return { type: "provider", validator, expiry, signature };
}
