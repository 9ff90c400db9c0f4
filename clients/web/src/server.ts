// Calls to the server. The token goes in a header and never in a cookie, so that no other site can
// make the browser send it. It is forgotten when the tab closes.

const TOKEN = "plimsoll.token";

export class ServerError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export function setToken(token: string): void {
  if (token) sessionStorage.setItem(TOKEN, token);
  else sessionStorage.removeItem(TOKEN);
}

export function hasToken(): boolean {
  return sessionStorage.getItem(TOKEN) !== null;
}

export async function send(route: string, options: RequestInit = {}): Promise<Response> {
  const headers = new Headers(options.headers);
  if (hasToken()) headers.set("Authorization", `Bearer ${sessionStorage.getItem(TOKEN)}`);
  const response = await fetch(`api/v1/${route}`, { ...options, headers }).catch(() => {
    throw new ServerError("The server cannot be reached.", 0);
  });
  if (response.ok) return response;
  const body: { error?: { message: string } } = await response.json().catch(() => ({}));
  throw new ServerError(body.error?.message ?? response.statusText, response.status);
}

export async function get<Answer>(
  route: string,
  parameters: Record<string, string> = {},
): Promise<Answer> {
  return (await send(`${route}?${new URLSearchParams(parameters)}`)).json();
}

export async function post<Answer>(route: string, question: unknown): Promise<Answer> {
  const headers = { "Content-Type": "application/json" };
  return (await send(route, { method: "POST", headers, body: JSON.stringify(question) })).json();
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function needsSignIn(error: unknown): boolean {
  return error instanceof ServerError && error.status === 401;
}

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
