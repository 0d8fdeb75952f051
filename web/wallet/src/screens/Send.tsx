import { encodeFunctionData, erc20Abi } from "viem";
import { Field, Form, Select, textOf } from "../ui/Form.js";
import { Card, Page } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { Refusal } from "../words/errors.js";
import { formatAmount, formatEth, shorten } from "../words/format.js";
import { parseAddress, parseAmount } from "../words/parse.js";

export function Send() {
  const { balance, tokens, review } = useWallet();
  const submit = (form: FormData) => {
    const asset = textOf(form, "asset");
    const token = tokens.find(({ address }) => address === asset);
    if (asset && !token) throw new Refusal("That token no longer answers.");
    const to = parseAddress(textOf(form, "to"), "The recipient");
    const amount = parseAmount(textOf(form, "amount"), token?.decimals ?? 18, "The amount");
    if (amount > (token?.balance ?? balance)) throw new Refusal("The account does not hold that much.");
    const call = token
      ? { to: token.address, data: encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [to, amount] }) }
      : { to, value: amount };
    review({ title: "Approve this payment", calls: [call], next: "home" });
  };
  return (
    <Page title="Send" back="home">
      <Card>
        <Form action="Review" submit={submit}>
          <Select label="Asset" name="asset">
            <option value="">Ether · {formatEth(balance, 5)}</option>
            {tokens.map(({ address, symbol, decimals, balance }) => (
              <option key={address} value={address}>
                Token {shorten(address)} · {formatAmount(balance, decimals, 5)} “{symbol}”
              </option>
            ))}
          </Select>
          <Field label="Recipient" name="to" placeholder="0x…" className="mono" />
          <Field label="Amount" name="amount" placeholder="0.25" inputMode="decimal" />
        </Form>
      </Card>
    </Page>
  );
}
