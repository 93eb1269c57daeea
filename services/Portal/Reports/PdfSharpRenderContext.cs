using OxyPlot;
using PdfSharp.Drawing;

namespace Mpi.Portal.Reports;

/// <summary>Lets OxyPlot draw on a PDFsharp page, as vectors and in the reports' embedded font.</summary>
/// <remarks>OxyPlot's own PDF exporter cannot do this: it writes a whole document, and embeds no font.</remarks>
internal sealed class PdfSharpRenderContext(XGraphics page) : RenderContextBase
{
    private readonly Stack<XGraphicsState> statesBeforeClipping = new();

    public override int ClipCount => statesBeforeClipping.Count;

    public override void PushClip(OxyRect clippingRectangle)
    {
        statesBeforeClipping.Push(page.Save());
        page.IntersectClip(
            new XRect(clippingRectangle.Left, clippingRectangle.Top, clippingRectangle.Width, clippingRectangle.Height)
        );
    }

    public override void PopClip() => page.Restore(statesBeforeClipping.Pop());

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    )
    {
        if (points.Count > 1 && stroke.IsVisible() && thickness > 0)
            page.DrawLines(ToPen(stroke, thickness, dashArray), [.. points.Select(ToPoint)]);
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    )
    {
        XPoint[] corners = [.. points.Select(ToPoint)];
        if (fill.IsVisible())
            page.DrawPolygon(ToBrush(fill), corners, XFillMode.Winding);
        if (stroke.IsVisible() && thickness > 0)
            page.DrawPolygon(ToPen(stroke, thickness, dashArray), corners);
    }

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotate,
        HorizontalAlignment halign,
        VerticalAlignment valign,
        OxySize? maxSize
    )
    {
        var alignment = new XStringFormat
        {
            Alignment = halign switch
            {
                HorizontalAlignment.Left => XStringAlignment.Near,
                HorizontalAlignment.Center => XStringAlignment.Center,
                _ => XStringAlignment.Far,
            },
            LineAlignment = valign switch
            {
                VerticalAlignment.Top => XLineAlignment.Near,
                VerticalAlignment.Middle => XLineAlignment.Center,
                _ => XLineAlignment.Far,
            },
        };
        var state = page.Save();
        page.RotateAtTransform(rotate, ToPoint(p));
        page.DrawString(text, ToFont(fontSize, fontWeight), ToBrush(fill), ToPoint(p), alignment);
        page.Restore(state);
    }

    public override OxySize MeasureText(string? text, string fontFamily, double fontSize, double fontWeight)
    {
        var size = page.MeasureString(text ?? "", ToFont(fontSize, fontWeight));
        return new OxySize(size.Width, size.Height);
    }

    private static XPoint ToPoint(ScreenPoint point) => new(point.X, point.Y);

    private static XColor ToColour(OxyColor colour) => XColor.FromArgb(colour.A, colour.R, colour.G, colour.B);

    private static XSolidBrush ToBrush(OxyColor colour) => new(ToColour(colour));

    private static XFont ToFont(double size, double weight) =>
        new(ReportFonts.Family, size, weight >= FontWeights.Bold ? XFontStyleEx.Bold : XFontStyleEx.Regular);

    private static XPen ToPen(OxyColor colour, double thickness, double[]? dashes)
    {
        var pen = new XPen(ToColour(colour), thickness) { LineJoin = XLineJoin.Round };
        if (dashes is not null)
            pen.DashPattern = dashes;
        return pen;
    }
}
