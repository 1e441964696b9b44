using StreamCal.Formats.Events;

namespace StreamCal.Formats.Reservoirs;

/// <summary>
/// The features of a reservoir's row, before it is known which are text. Each is at the slot of its <see cref="ColumnSurvey"/>.
/// </summary>
internal sealed class FeatureValues
{
    private double[] numbers;
    private string?[]? texts;

    public FeatureValues(int slots)
    {
        numbers = new double[slots];
        Array.Fill(numbers, double.NaN);
    }

    /// <summary>NaN if the value is missing, or is text.</summary>
    public double Number(int slot) => slot < numbers.Length ? numbers[slot] : double.NaN;

    public string? Text(int slot) => slot < texts?.Length ? texts[slot] : null;

    /// <summary>The value as a category. Null if the cell is empty.</summary>
    public string? Category(int slot) => Text(slot) ?? (double.IsNaN(Number(slot)) ? null : FeatureColumn.CategoryOf(Number(slot)));

    public void Set(int slot, double number)
    {
        if (slot >= numbers.Length)
        {
            int filled = numbers.Length;
            Array.Resize(ref numbers, Math.Max(slot + 1, 2 * filled));
            numbers.AsSpan(filled).Fill(double.NaN);
        }

        numbers[slot] = number;
    }

    public void Set(int slot, string? text)
    {
        if (texts is null || slot >= texts.Length)
        {
            Array.Resize(ref texts, Math.Max(2 * slot + 1, numbers.Length));
        }

        texts[slot] = text;
    }
}
