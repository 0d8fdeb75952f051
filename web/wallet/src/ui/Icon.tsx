const PATHS = {
  home: "M4 11l8-7 8 7v9h-5v-6H9v6H4z",
  keys: "M11 12a4 4 0 1 1-8 0 4 4 0 0 1 8 0zh10v4m-4-4v3",
  apps: "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z",
  code: "M3 6h18v12H3zM8 12v.01M12 12v.01M16 12v.01",
  sessions: "M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0zM12 7v5l3 2",
  recovery: "M12 3l8 3v6c0 4.5-3.5 7.5-8 9-4.5-1.5-8-4.5-8-9V6zM9 12l2 2 4-4",
  send: "M7 17L17 7M8 7h9v9",
  receive: "M17 7L7 17M16 17H7V8",
  freeze: "M12 3v18M4 7.5l16 9M4 16.5l16-9M10 4l2 2 2-2M10 20l2-2 2 2",
  alert: "M12 4l9 16H3zM12 10v4M12 17v.01",
  token: "M12 3l8 4.5v9L12 21l-8-4.5v-9zM12 9v6",
  back: "M14 6l-6 6 6 6",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg className="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function Brand() {
  return (
    <span className="brand">
      <img src="icon.svg" alt="" width="30" height="30" />
      Stile
    </span>
  );
}
