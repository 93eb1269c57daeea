using Microsoft.AspNetCore.Http;
using Mpi.Portal.Pages;
using Mpi.Replay;

namespace Mpi.UnitTests;

public sealed class MethodologyFormTests
{
    [Fact]
    public void The_form_has_a_field_for_every_value() =>
        Assert.Equal(
            MethodologyValues.List(new Methodology()).Select(value => value.Name).Order(),
            MethodologyFields.All.Select(field => field.Name).Order()
        );

    [Fact]
    public void A_form_that_is_left_alone_keeps_every_value_exactly()
    {
        var start = new Methodology { MoveMargin = 1.0 / 3, ManagerWeightCap = null };

        Assert.Equal(start, Post(start));
    }

    [Theory]
    [InlineData("4.5")]
    [InlineData("4.5%")]
    [InlineData(" 4.5 % ")]
    public void A_percentage_is_one_with_or_without_its_sign(string entered) =>
        Assert.Equal(0.045, Post(new(), ("low-volatility-under", entered)).LowVolatilityUnder);

    [Fact]
    public void Each_kind_of_value_can_be_changed()
    {
        var start = new Methodology { FreezeQuarters = 4 };

        var values = Post(
            start,
            ("minimum-managers", "4"),
            ("freeze-quarters", ""),
            ("manager-weight-cap", "30"),
            ("sample-deviation", "true")
        );

        Assert.Equal(
            new Methodology
            {
                MinimumManagers = 4,
                ManagerWeightCap = 0.3,
                SampleDeviation = true,
            },
            values
        );
    }

    [Theory]
    [InlineData("materiality", "0,5", "Material change: give a percentage")]
    [InlineData("materiality", "NaN", "Material change: give a percentage")]
    [InlineData("manager-weight-cap", "", "Cap on a manager's weight: give a percentage")]
    [InlineData("minimum-managers", "3.5", "Managers needed for a month: give a whole number")]
    [InlineData("minimum-managers", "400%", "Managers needed for a month: give a whole number")]
    [InlineData("freeze-quarters", null, "Quarters open to restatement: give a whole number")]
    [InlineData("sample-deviation", "1", "Sample standard deviation: choose yes or no")]
    public void An_invalid_or_missing_field_is_named(string name, string? entered, string expected)
    {
        var refusal = Assert.Throws<BadHttpRequestException>(() => Post(new(), (name, entered)));

        Assert.StartsWith(expected, refusal.Message);
    }

    [Fact]
    public void The_recommended_values_are_shown_as_four_changes()
    {
        var recommended = new Methodology().WithRecommendedValues();

        var changes = MethodologyFields
            .Differences(new(), recommended)
            .Select(field => $"{field.DisplayText(new())} to {field.DisplayText(recommended)}");

        Assert.Equal(["100% to 25%", "No to Yes", "No limit to 4", "No to Yes"], changes);
    }

    private static Methodology Post(Methodology start, params (string Name, string? Text)[] changes)
    {
        var form = MethodologyFields.All.ToDictionary(field => field.Name, string? (field) => field.InputText(start));
        foreach (var (name, text) in changes)
            form[name] = text;
        return MethodologyFields.Read(start, name => form[name]);
    }
}
