namespace StreamCal.Formats.Tables;

/// <summary>A fault of the whole file that shows while a row is being read, and must not pass for a fault of that row.</summary>
internal sealed class UnreadableFileException(string message) : Exception(message);
