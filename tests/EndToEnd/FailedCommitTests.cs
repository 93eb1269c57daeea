namespace Mpi.EndToEndTests;

public sealed class FailedCommitTests(Backbone backbone)
{
    [Fact]
    public async Task The_tombstone_of_a_failed_commit_is_not_relayed_audited_or_in_the_way_of_a_start()
    {
        await using var platform = await Platform.StartAsync(backbone);

        // A deferred trigger fails the commit itself, as a lost connection would. No rollback undoes a sequence, so it does so once.
        await Sql.ExecuteAsync(
            platform.Owner,
            """
            create sequence public.commits;
            create function public.fail_once() returns trigger language plpgsql security definer as $$ begin
                if nextval('public.commits') = 1 then raise connection_failure; end if;
                return null;
            end $$;
            create constraint trigger fail_once after insert on risk.mt_events initially deferred
                for each row execute function public.fail_once();
            """
        );
        await platform.MpiAsync("manager", "add", "Acme");
        await Patience.UntilAsync(async () =>
            await Sql.ColumnAsync(platform.Owner, "select seq_id from risk.mt_events where type = 'tombstone'") is ["1"]
        );

        await platform.StopAsync(Role.Risk);
        await Sql.ExecuteAsync(platform.Owner, "delete from risk.mt_event_progression where name like 'relay:%'");
        await platform.StartAsync();
        (await platform.SubmitAsync("Acme", Sent.TakeOn("Acme"))).Succeeded();

        await platform.MpiAsync("replay", "--rebuild");
        await platform.MpiAsync("replay", "--verify");
        Assert.Equal(["2"], await Sql.ColumnAsync(platform.Owner, "select count(*) from publication.mt_events"));
    }
}
