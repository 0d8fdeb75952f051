import { type AuthFactor, FactorKind, preparePolicyChange, Role } from "@stile/sdk";
import type { ReactNode } from "react";
import { type Key, keyOf } from "../keys/keyring.js";
import { Action } from "../ui/Form.js";
import { Card, Page, Row } from "../ui/Page.js";
import { useWallet } from "../wallet.js";
import { count, formatTime, shorten } from "../words/format.js";
import { fingerprint, keyName, labelOf, natureOf } from "../words/keys.js";

export function Keys() {
  const { policy } = useWallet();
  const { first, second, guardians } = policy.thresholds;
  const needs = [
    count(first, "main key"),
    ...(second > 0 ? [count(second, "second factor")] : []),
    ...(policy.hooks.length > 0 ? [count(policy.hooks.length, "hook")] : []),
  ];
  return (
    <Page title="Who must approve" lead={`Every payment and every change needs ${needs.join(" and ")}.`}>
      <Group title="Main keys" of={Role.first} needed={first}>
        <a className="button" href="#keys/backup">
          Add a backup
        </a>
      </Group>
      <Group title="Second factors" of={Role.second} needed={second}>
        {second === 0 && <p className="empty">None yet. With one, a stolen main key moves nothing.</p>}
        <a className={second === 0 ? "button primary" : "button"} href="#keys/second">
          Add a second factor
        </a>
      </Group>
      {policy.hooks.length > 0 && (
        <Card title="Hooks" aside={<span className="tag">All needed</span>}>
          <ul>
            {policy.hooks.map((hook) => (
              <Row key={hook} icon="keys" title={`Hook ${shorten(hook)}`} detail="This page cannot sign for it" />
            ))}
          </ul>
        </Card>
      )}
      {guardians > 0 && (
        <Group title="Guardians" of={Role.guardian} needed={guardians}>
          <small>They approve recoveries, not payments.</small>
        </Group>
      )}
    </Page>
  );
}

function Group({ title, of, needed, children }: { title: string; of: Role; needed: number; children: ReactNode }) {
  const { account, policy, keyring, review } = useWallet();
  const members = policy.factors.filter(({ role }) => role === of);
  const isLastSecond = of === Role.second && members.length === 1;
  const remove = async ({ id, factor }: AuthFactor) => {
    const call = await preparePolicyChange(account, { remove: [{ id, key: factor.key }] });
    const caution = isLastSecond ? "The account will have no second factor." : undefined;
    review({ title: "Remove this key", calls: [call], caution, next: "keys" });
  };
  return (
    <Card title={title} aside={needed > 0 && <span className="tag">{`${needed} of ${members.length} needed`}</span>}>
      <ul>
        {members.map((member) => {
          const name = keyName(keyring, member.factor);
          return (
            <Row
              key={member.id}
              icon={member.factor.kind === FactorKind.provider ? "code" : "keys"}
              title={name}
              detail={detailOf(member, keyOf(keyring, member.factor))}
            >
              {(members.length > needed || isLastSecond) && (
                <Action className="quiet" aria-label={`Remove ${name}`} run={() => remove(member)}>
                  Remove
                </Action>
              )}
            </Row>
          );
        })}
      </ul>
      {children}
    </Card>
  );
}

function detailOf({ factor }: AuthFactor, key: Key | undefined): string {
  const parts = [
    key && labelOf(key) && fingerprint(factor),
    !key && "Not used in this browser yet",
    key && natureOf(key),
    factor.validAfter > 0n && `From ${formatTime(factor.validAfter)}`,
    factor.validUntil > 0n && `Until ${formatTime(factor.validUntil)}`,
  ];
  return parts.filter(Boolean).join(" · ");
}
