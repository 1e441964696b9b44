using StreamCal.Core;
using StreamCal.Models.Loading;

namespace StreamCal.Evaluation;

internal static class Segments
{
    /// <summary>The event's value of the <c>segment-by</c> feature. Null without that setting, or for an unseen value.</summary>
    public static string? SegmentOf(this Model model, WindowEvent item) => model.Settings.Calibration.SegmentBy is { } feature
        ? model.Schema.CategoryOf(item.Features.Span, model.Schema.Columns.Find(feature))
        : null;
}
