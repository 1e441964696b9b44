namespace StreamCal.Core;

/// <summary>A reservoir, setting or window that cannot be calibrated. The message has one problem a line, each with its cure.</summary>
public sealed class CalibrationException : Exception
{
    internal CalibrationException(string message)
        : base(message)
    {
    }

    internal static void ThrowIfAny(IEnumerable<string> problems)
    {
        if (string.Join('\n', problems) is { Length: > 0 } message)
        {
            throw new CalibrationException(message);
        }
    }
}
