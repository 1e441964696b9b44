using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Events;

namespace StreamCal.Models.Findings;

/// <summary>Events lack a feature far more often than the reservoir's rows do, as after a rename upstream.</summary>
internal static class FeatureMissing
{
    public static Finding? Find(Schema schema, DecodedEvent[] window)
    {
        // Most windows have few gaps, and need not be read.
        if (window.Count(item => item.Missing > 0) <= ColumnShare.MinExcess * window.Length)
        {
            return null;
        }

        ColumnShare[] columns = ColumnShare.AboveUsual(schema, window, schema.IsMissing, column => column.MissingShare);
        if (columns.Length == 0)
        {
            return null;
        }

        return new Finding
        {
            Code = "feature-missing",
            Message = $"Many events are missing {Wording.List(columns, column => column.Describe())}, so the reservoir's mean stands in. "
                + "Check the names that are sent.",
        };
    }
}
