namespace Mpi.Cli;

internal static class AccessCommands
{
    private static readonly Argument<string> Name = Syntax.Argument<string>("NAME", "The person. Their decisions are recorded under it.");

    private enum Switch { Off, On }

    public static IEnumerable<Command> All() => [Token(), FourEyes()];

    private static Command Token() => new("token", "Manages operators' tokens. Only the administrator's token can.")
    {
        new Command("issue", "Gives a person a token, in place of any they had. It is shown once.") { Name }.Online(async call =>
            await call.Portal.PostAsync<TokenDetails>("tokens", new NewToken(call.Get(Name))) is var token
                ? call.Show(Sheet.Record(("name", token.Name), ("token", token.Secret)))
                : Tool.Refused),
        new Command("list", "Lists who has one.").Online(async call => call.Show(Sheet.Of(
            await call.Portal.GetAsync<List<TokenDetails>>("tokens"),
            ("name", token => token.Name), ("issued_by", token => token.IssuedBy), ("issued", token => token.IssuedAt)))),
        new Command("revoke", "Withdraws a person's token.") { Name }.Online(async call =>
        {
            await call.Portal.DeleteAsync(RouteOf(call));
            call.Say("Revoked.");
            return Tool.Done;
        }),
    };

    private static Command FourEyes()
    {
        var state = Syntax.Argument<Switch>("STATE", "on, or off for a one-person local installation.");
        return new Command("four-eyes", "Switches the rule that nobody approves a draft that depends on their own decision.") { state }
            .Decides(null, call => new FourEyesSet(call.Get(state) == Switch.On));
    }

    private static string RouteOf(Call call) => $"tokens/{Uri.EscapeDataString(call.Get(Name))}";
}
