import { idPrefix } from '../../core/model/member';
import { compareText } from '../../core/words';

/** Client ids, instance ids and the prefixes of member ids are all `client`, since a broker builds member ids from them. */
const NAME_KINDS = ['client', 'member', 'topic', 'group', 'host', 'rack', 'pattern', 'file', 'id'] as const;

/** A KIP-848 member makes up its id: 16 bytes in Base64. That id is no client's name, so its alias is of the kind `member`. */
const KIP_848_MEMBER_ID = /^[\w+/-]{21}[AQgw]$/;

type NameKind = (typeof NAME_KINDS)[number];

/**
 * Replacements for names, such as `topic-1`. Aliases must sort as the names did, so they are made in two passes: ask for
 * every name once, call `assignNumbers`, and then ask again for the real aliases.
 */
export class Aliases {
  private readonly aliasesByKind = Object.fromEntries(NAME_KINDS.map((kind) => [kind, new Map()])) as Record<
    NameKind,
    Map<string, string>
  >;

  aliasOf<Name extends string | null>(kind: NameKind, name: Name): Name {
    if (!name) return name;
    // A topic whose name is unknown is called by its id, and stays so.
    if (kind === 'topic' && this.aliasesByKind.id.has(name)) return this.aliasOfTopicId(name) as Name;
    const aliases = this.aliasesByKind[kind];
    if (!aliases.has(name)) aliases.set(name, kind);
    return aliases.get(name) as Name;
  }

  /** The UUID in a member id is kept. It is random, so it reveals nothing, and assignors use it to break ties. */
  aliasOfMemberId<Id extends string | null>(memberId: Id): Id {
    if (memberId !== null && KIP_848_MEMBER_ID.test(memberId)) return this.aliasOf('member', memberId);
    const prefix = memberId === null ? null : idPrefix(memberId);
    if (memberId === null || prefix === null) return this.aliasOf('client', memberId);
    return (this.aliasOf('client', prefix) + memberId.slice(prefix.length)) as Id;
  }

  /** The alias is a valid topic id too: 16 bytes in Base64, which takes 21 characters and a final A. */
  aliasOfTopicId(id: string): string {
    return this.aliasOf('id', id).padEnd(22, 'A');
  }

  /** A broker puts a slash before an address, and some sources drop it. */
  aliasOfHost(host: string | null): string | null {
    return host?.startsWith('/') ? `/${this.aliasOf('host', host.slice(1))}` : this.aliasOf('host', host);
  }

  /** The alias of a word in free text, which may be a name of any kind. */
  find(name: string): string | undefined {
    return NAME_KINDS.map((kind) => this.aliasesByKind[kind].get(name)).find(Boolean);
  }

  /**
   * Numbers the names of each kind in sorted order. The numbers are padded with zeros, because assignors sort names as
   * text.
   */
  assignNumbers(): void {
    for (const [kind, aliases] of Object.entries(this.aliasesByKind)) {
      const width = String(aliases.size).length;
      [...aliases.keys()]
        .sort(compareText)
        .forEach((name, i) => aliases.set(name, `${kind}-${String(i + 1).padStart(width, '0')}`));
    }
  }
}
