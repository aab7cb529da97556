/** The part of htmx 4 that the scripts use. */
declare const htmx: {
  ajax(
    method: "GET" | "POST",
    address: string,
    options: { target: Element; source?: Element; values?: Record<string, string> },
  ): Promise<void>;
  swap(context: { text: string; target: Element; sourceElement: Element; swap: string }): Promise<void>;
};

/** The detail of htmx's request events. */
interface HtmxRequestDetail {
  ctx: {
    target?: Element;
    sourceElement: Element;
    request: { method: string; headers: Record<string, string> };
    response?: { status: number; headers: Headers };
  };
}
