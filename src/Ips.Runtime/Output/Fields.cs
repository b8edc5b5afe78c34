namespace Ips.Runtime.Output;

/// <summary>
/// A record for programs. A value is text, a number, true or false, null, a record, or a list of those. NaN means null.
/// </summary>
internal sealed class Fields : OrderedDictionary<string, object?>;
