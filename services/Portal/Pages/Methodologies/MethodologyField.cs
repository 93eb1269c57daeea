using Mpi.Replay;

namespace Mpi.Portal.Pages;

/// <summary>How a methodology value is written in a form.</summary>
internal enum MethodologyFieldKind
{
    WholeNumber,

    /// <summary>A whole number, or empty for no limit.</summary>
    OptionalLimit,

    /// <summary>A fraction that is shown and entered as a percentage, with or without its sign.</summary>
    Percentage,
    YesOrNo,
}

/// <summary>One of the methodology's values, as the portal shows and explains it.</summary>
/// <param name="Name">The name in <see cref="MethodologyValues"/>, which is also the form field's name.</param>
internal sealed record MethodologyField(string Name, MethodologyFieldKind Kind, string Label, string Meaning)
{
    /// <summary>The value as it appears in the form's input.</summary>
    public string InputText(Methodology methodology) =>
        MethodologyValues.List(methodology).Single(value => value.Name == Name).Value switch
        {
            bool flag => flag ? "true" : "false",
            string => "",
            var number when Kind == MethodologyFieldKind.Percentage =>
                $"{Convert.ToDecimal(number) * 100:0.###############}%",
            var number => $"{number}",
        };

    /// <summary>The value as it appears in a table.</summary>
    public string DisplayText(Methodology methodology) =>
        InputText(methodology) switch
        {
            "true" => "Yes",
            "false" => "No",
            "" => "No limit",
            var text => text,
        };

    /// <summary>Applies what was entered. A field that was left alone keeps its exact value.</summary>
    /// <returns>Null if the text is not a value of this kind.</returns>
    public Methodology? Apply(Methodology methodology, string entered)
    {
        if (entered == InputText(methodology))
            return methodology;

        var text = Kind switch
        {
            MethodologyFieldKind.Percentage => $"{entered.TrimEnd('%', ' ')}%",
            MethodologyFieldKind.OptionalLimit when entered == "" => "none",
            _ when entered.EndsWith('%') => null,
            _ => entered,
        };
        return text is null ? null : MethodologyValues.With(methodology, Name, text);
    }

    /// <summary>The message for text that <see cref="Apply"/> refuses.</summary>
    public string Advice() =>
        Kind switch
        {
            MethodologyFieldKind.WholeNumber => $"{Label}: give a whole number.",
            MethodologyFieldKind.OptionalLimit => $"{Label}: give a whole number, or leave it empty for no limit.",
            MethodologyFieldKind.Percentage => $"{Label}: give a percentage, such as 4.5%.",
            _ => $"{Label}: choose yes or no.",
        };
}
