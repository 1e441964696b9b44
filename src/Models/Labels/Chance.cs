namespace StreamCal.Models.Labels;

/// <summary>A number from 0 to 1 in one byte. Both ends are exact.</summary>
internal static class Chance
{
    public static byte ToByte(double chance) => (byte)Math.Round(Math.Clamp(chance, 0, 1) * byte.MaxValue);

    public static double FromByte(byte stored) => (double)stored / byte.MaxValue;
}
