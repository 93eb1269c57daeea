namespace Mpi.FileReading;

/// <summary>Unicode normalisation form C (UAX #15) for Latin, modern Greek, Cyrillic, kana and Hangul.</summary>
/// <remarks><c>string.Normalize</c> returns its input unchanged under invariant globalization, which every service uses.</remarks>
internal static class UnicodeNormalizer
{
    private const int FirstSyllable = 0xAC00,
        Leads = 19,
        Vowels = 21,
        Tails = 28;

    // From the Unicode Character Database: a mark, its combining class, and pairs of a letter without the mark and with it.
    private static readonly (char Mark, int Class, string Pairs)[] Marks =
    [
        ('\u0300', 230, "AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜNǸnǹЕЀИЍеѐиѝĒḔēḕŌṐōṑWẀwẁÂẦâầĂẰăằÊỀêềÔỒôồƠỜơờƯỪưừYỲyỳ"),
        (
            '\u0301',
            230,
            "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘGǴgǵÅǺåǻÆǼæǽØǾøǿ¨΅ΑΆΕΈΗΉΙΊΟΌΥΎΩΏϊΐαάεέηήιίϋΰοόυύ"
        ),
        ('\u0301', 230, "ωώϒϓГЃКЌгѓкќÇḈçḉĒḖēḗÏḮïḯKḰkḱMḾmḿÕṌõṍŌṒōṓPṔpṕŨṸũṹWẂwẃÂẤâấĂẮăắÊẾêếÔỐôốƠỚơớƯỨưứ"),
        ('\u0302', 230, "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷZẐzẑẠẬạậẸỆẹệỌỘọộ"),
        ('\u0303', 230, "AÃNÑOÕaãnñoõIĨiĩUŨuũVṼvṽÂẪâẫĂẴăẵEẼeẽÊỄêễÔỖôỗƠỠơỡƯỮưữYỸyỹ"),
        ('\u0304', 230, "AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖÄǞäǟȦǠȧǡÆǢæǣǪǬǫǭÖȪöȫÕȬõȭȮȰȯȱYȲyȳИӢиӣУӮуӯGḠgḡḶḸḷḹṚṜṛṝ"),
        ('\u0306', 230, "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўЖӁжӂАӐаӑЕӖеӗȨḜȩḝẠẶạặ"),
        ('\u0307', 230, "CĊcċEĖeėGĠgġIİZŻzżAȦaȧOȮoȯBḂbḃDḊdḋFḞfḟHḢhḣMṀmṁNṄnṅPṖpṗRṘrṙSṠsṡŚṤśṥŠṦšṧṢṨṣṩTṪtṫWẆwẇXẊxẋYẎyẏſẛ"),
        (
            '\u0308',
            230,
            "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋϒϔЕЁІЇеёіїАӒаӓӘӚәӛЖӜжӝЗӞзӟИӤиӥОӦоӧӨӪөӫЭӬэӭУӰуӱЧӴчӵЫӸыӹHḦhḧÕṎõṏŪṺūṻWẄ"
        ),
        ('\u0308', 230, "wẅXẌxẍtẗ"),
        ('\u0309', 230, "AẢaảÂẨâẩĂẲăẳEẺeẻÊỂêểIỈiỉOỎoỏÔỔôổƠỞơởUỦuủƯỬưửYỶyỷ"),
        ('\u030A', 230, "AÅaåUŮuůwẘyẙ"),
        ('\u030B', 230, "OŐoőUŰuűУӲуӳ"),
        ('\u030C', 230, "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚGǦgǧKǨkǩƷǮʒǯjǰHȞhȟ"),
        ('\u030F', 230, "AȀaȁEȄeȅIȈiȉOȌoȍRȐrȑUȔuȕѴѶѵѷ"),
        ('\u0311', 230, "AȂaȃEȆeȇIȊiȋOȎoȏRȒrȓUȖuȗ"),
        ('\u031B', 216, "OƠoơUƯuư"),
        ('\u0323', 220, "BḄbḅDḌdḍHḤhḥKḲkḳLḶlḷMṂmṃNṆnṇRṚrṛSṢsṣTṬtṭVṾvṿWẈwẉZẒzẓAẠaạEẸeẹIỊiịOỌoọƠỢơợUỤuụƯỰưựYỴyỵ"),
        ('\u0324', 220, "UṲuṳ"),
        ('\u0325', 220, "AḀaḁ"),
        ('\u0326', 220, "SȘsșTȚtț"),
        ('\u0327', 202, "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţEȨeȩDḐdḑHḨhḩ"),
        ('\u0328', 202, "AĄaąEĘeęIĮiįUŲuųOǪoǫ"),
        ('\u032D', 220, "DḒdḓEḘeḙLḼlḽNṊnṋTṰtṱUṶuṷ"),
        ('\u032E', 220, "HḪhḫ"),
        ('\u0330', 220, "EḚeḛIḬiḭUṴuṵ"),
        ('\u0331', 220, "BḆbḇDḎdḏKḴkḵLḺlḻNṈnṉRṞrṟTṮtṯZẔzẕhẖ"),
        (
            '\u3099',
            8,
            "かがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶへべほぼうゔゝゞカガキギクグ"
        ),
        ('\u3099', 8, "ケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバヒビフブヘベホボウヴワヷヰヸヱヹヲヺヽヾ"),
        ('\u309A', 8, "はぱひぴふぷへぺほぽハパヒピフプヘペホポ"),
    ];

    private static readonly Dictionary<(char Letter, char Mark), char> Composed = Marks
        .SelectMany(row => row.Pairs.Chunk(2), (row, pair) => ((pair[0], row.Mark), pair[1]))
        .ToDictionary();

    private static readonly Dictionary<char, (char Letter, char Mark)> Decomposed = Composed.ToDictionary(
        p => p.Value,
        p => p.Key
    );
    private static readonly Dictionary<char, int> Classes = Marks
        .Select(row => (row.Mark, row.Class))
        .Distinct()
        .ToDictionary();

    public static string Compose(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('\0', '\u02FF'))
            return text;

        var characters = new List<char>(text.Length);
        foreach (var character in text)
            AppendDecomposed(characters, character);

        var result = new List<char>(text.Length);
        var starter = -1;
        foreach (var character in characters)
        {
            var blocked = starter < 0 || (starter < result.Count - 1 && ClassOf(result[^1]) >= ClassOf(character));
            if (!blocked && Combine(result[starter], character) is { } combined)
            {
                result[starter] = combined;
                continue;
            }

            starter = ClassOf(character) == 0 ? result.Count : starter;
            result.Add(character);
        }

        return new string([.. result]);
    }

    private static void AppendDecomposed(List<char> characters, char character)
    {
        // The ohm, kelvin and angstrom signs are the same characters as three letters.
        character = character switch
        {
            '\u2126' => '\u03A9',
            '\u212A' => 'K',
            '\u212B' => '\u00C5',
            _ => character,
        };
        if (Decomposed.TryGetValue(character, out var parts))
        {
            AppendDecomposed(characters, parts.Letter);
            character = parts.Mark;
        }

        // Marks go in order of class. UAX #15 allows a limit of 30 on a run of them, which keeps this linear.
        var at = characters.Count;
        while (
            at > Math.Max(0, characters.Count - 30)
            && ClassOf(character) > 0
            && ClassOf(characters[at - 1]) > ClassOf(character)
        )
            at--;
        characters.Insert(at, character);
    }

    private static int ClassOf(char character) => Classes.GetValueOrDefault(character);

    private static char? Combine(char first, char second)
    {
        var (lead, vowel, syllable, tail) = (first - 0x1100, second - 0x1161, first - FirstSyllable, second - 0x11A7);
        if (lead is >= 0 and < Leads && vowel is >= 0 and < Vowels)
            return (char)(FirstSyllable + (((lead * Vowels) + vowel) * Tails));
        if (syllable is >= 0 and < Leads * Vowels * Tails && syllable % Tails == 0 && tail is > 0 and < Tails)
            return (char)(first + tail);
        return Composed.TryGetValue((first, second), out var composed) ? composed : null;
    }
}
