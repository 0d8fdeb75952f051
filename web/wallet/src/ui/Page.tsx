import { type ReactNode, useEffect, useRef } from "react";
import { Icon, type IconName } from "./Icon.js";

/** Takes the focus when it opens, so that the keyboard and screen readers start from its top. */
export function Page({
  title,
  lead,
  back,
  children,
}: {
  title: string;
  lead?: string;
  back?: string;
  children: ReactNode;
}) {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${title} · Stile`;
    heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [title]);
  return (
    <>
      <div className="title">
        {back && (
          <a href={`#${back}`} className="button" aria-label="Back">
            <Icon name="back" />
          </a>
        )}
        <h1 ref={heading} tabIndex={-1}>
          {title}
        </h1>
        {lead && <p>{lead}</p>}
      </div>
      {children}
    </>
  );
}

export function Card({ title, aside, children }: { title?: string; aside?: ReactNode; children: ReactNode }) {
  return (
    <section className="card" aria-label={title}>
      {title && (
        <div className="card-title">
          <h2>{title}</h2>
          {aside}
        </div>
      )}
      {children}
    </section>
  );
}

export function Row({
  icon,
  title,
  detail,
  children,
}: {
  icon: IconName;
  title: string;
  detail: string;
  children?: ReactNode;
}) {
  return (
    <li className="row">
      <span className="disc">
        <Icon name={icon} />
      </span>
      <div className="row-text">
        <bdi>{title}</bdi>
        <small>{detail}</small>
      </div>
      {children}
    </li>
  );
}

/** On a narrow screen it breaks in the middle. */
export function FullAddress({ address }: { address: string }) {
  return (
    <code className="address">
      <span>{address.slice(0, 21)}</span>
      <span>{address.slice(21)}</span>
    </code>
  );
}

/** Sentences, with their addresses in full, and with quoted foreign text kept from reordering what is around it. */
export function Lines({ lines }: { lines: readonly string[] }) {
  const mark = (part: string, index: number) => {
    if (index % 2 === 0) return part;
    return part.startsWith("0x") ? <FullAddress key={index} address={part} /> : <bdi key={index}>{part}</bdi>;
  };
  return (
    <ul className="lines">
      {lines.map((line, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: lines can repeat, and never move
        <li key={index}>{line.split(/(0x[0-9a-fA-F]{40}\b|“[^”]*”)/).map(mark)}</li>
      ))}
    </ul>
  );
}
