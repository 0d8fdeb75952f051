import { FactorKind, prepareSessionGrant } from "@stile/sdk";
import { zeroAddress } from "viem";
import { DAY, HOUR, timeWith } from "../chain/clock.js";
import { DurationSelect } from "../ui/DurationSelect.js";
import { Field, Form, textOf } from "../ui/Form.js";
import { Card, Page } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { parseAddress, parseAmount } from "../words/parse.js";

const LIFETIMES = [HOUR, DAY, 7 * DAY, 30 * DAY];
const PLAIN_PAYMENT = "0x00000000";

export function GrantSession() {
  const { account, clockLead, review } = useWallet();
  const submit = (form: FormData) => {
    const key = parseAddress(textOf(form, "key"), "The app's key");
    const call = prepareSessionGrant(account, {
      key: { kind: FactorKind.ecdsa, key, waiveUserVerification: false, validAfter: 0n, validUntil: 0n },
      permissions: [{ target: parseAddress(textOf(form, "payee"), "The payee"), selector: PLAIN_PAYMENT }],
      limits: [{ token: zeroAddress, amount: parseAmount(textOf(form, "limit"), 18, "The limit"), period: DAY }],
      feeBudget: parseAmount(textOf(form, "fees"), 18, "The fee budget"),
      validUntil: BigInt(timeWith(clockLead) + Number(textOf(form, "lifetime"))),
    });
    const caution = "Within these limits, that key needs no approval from you.";
    review({ title: "Grant this session", calls: [call], caution, next: "sessions" });
  };
  return (
    <Page title="Grant a session" back="sessions">
      <Card>
        <Form action="Review" submit={submit}>
          <Field
            label="The app's key"
            name="key"
            placeholder="0x…"
            className="mono"
            hint="The address that the app signs with."
          />
          <Field
            label="Payee"
            name="payee"
            placeholder="0x…"
            className="mono"
            hint="The only address that it can pay."
          />
          <div className="pair">
            <Field label="ETH per day" name="limit" placeholder="0.05" inputMode="decimal" />
            <Field label="ETH for all fees" name="fees" defaultValue="0.005" inputMode="decimal" />
          </div>
          <DurationSelect label="Ends after" name="lifetime" choices={LIFETIMES} defaultValue={7 * DAY} />
        </Form>
      </Card>
    </Page>
  );
}
