namespace StreamCal.Models.Labels;

/// <summary>A named piece of saved state, at most 256 KiB. <see cref="Bytes"/> is the same array for as long as it is unchanged.</summary>
internal sealed record StatePart(string Name, byte[] Bytes);
