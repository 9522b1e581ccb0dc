/** Whether Node runs under --permission, and lacks this one. */
export function isForbidden(scope: string, path?: string): boolean {
  const { permission } = process as { permission?: { has(scope: string, path?: string): boolean } };
  return permission?.has(scope, path) === false;
}
