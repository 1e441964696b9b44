using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats.Events;

namespace StreamCal.Models.Findings;

/// <summary>A text feature has values that the reservoir lacks, far more often than its rare values explain.</summary>
internal static class FeatureUnseen
{
    public static Finding? Find(Schema schema, DecodedEvent[] window)
    {
        ColumnShare[] columns =
            ColumnShare.AboveUsual(schema, window, schema.IsUnseen, column => column.Categories is null ? null : column.UnseenShare);
        if (columns.Length == 0)
        {
            return null;
        }

        return new Finding
        {
            Code = "feature-unseen",
            Message = $"Many events have a value that the reservoir lacks in {Wording.List(columns, column => column.Describe())}. "
                + "Check how the values are spelt, or export a reservoir that has the new ones.",
        };
    }
}
