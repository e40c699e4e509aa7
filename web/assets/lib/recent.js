/** @import { Parameters } from "./router.js" */
/** @import { Replies } from "../types.js" */
import { get } from "./api.js";
import { encode } from "./router.js";

const most = 8;

/** The last few replies of one generation, so that showing one in another way does not fetch it again. */
export class Recent {
  /** @type {Map<string, any>} */
  #replies = new Map();

  /**
   * @template {keyof Replies} Route
   * @param {Route} route
   * @param {Parameters} parameters
   * @param {{signal?: AbortSignal, unasked?: boolean}} [init]
   * @returns {Promise<Replies[Route]>}
   */
  async get(route, parameters, init) {
    const key = `${route}?${encode(parameters)}`;
    const reply = this.#replies.get(key) ?? (await get(route, parameters, init));
    this.#replies.delete(key);
    this.#replies.set(key, reply);
    if (this.#replies.size > most) this.#replies.delete([...this.#replies.keys()][0]);
    return reply;
  }
}
