namespace StreamCal.Formats;

/// <summary>
/// Input that cannot be used. The message gives the cause and the cure, one problem a line; each layer adds its part of the place.
/// </summary>
internal sealed class InputException(string message) : Exception(message)
{
    public InputException At(string place) => new(string.Join('\n', Message.Split('\n').Select(line => $"{place}: {line}")));

    public static void ThrowIfAny(IEnumerable<string> problems)
    {
        if (string.Join('\n', problems) is { Length: > 0 } message)
        {
            throw new InputException(message);
        }
    }
}
