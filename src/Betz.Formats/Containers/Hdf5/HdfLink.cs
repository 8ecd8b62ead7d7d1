namespace Betz.Formats.Containers.Hdf5;

/// <summary>A group's entry: an object's address, or a path in this file or in another.</summary>
internal sealed record HdfLink(string Name, ulong? Address, string? Path, string? OtherFile);
