# Everyday stories (the story is not shown)
- input: "Why did Marta go back to the house?"
  expected: "She had forgotten her umbrella."
  right: ["to get the umbrella she forgot", "left her umbrella there"]
  wrong: ["she had forgotten her phone", "because she went back to the house"]
- input: "What did they use to light the fire?"
  expected: "They used matches."
  right: ["matches", "lit it with a match"]
  wrong: ["they used a lighter", "the fire"]
- input: "How does Owen feel after the exam?"
  expected: "relieved that it is over"
  right: ["he feel relief", "glad its finally done"]
  wrong: ["sad that it is over", "nervous"]
- input: "What will Priya do next?"
  expected: "She will call a tow truck."
  right: ["phone for a tow truck", "call someone to tow the car"]
  wrong: ["she will buy a truck", "call her mother"]
- input: "Who paid for dinner?"
  expected: "Leo's grandfather paid."
  right: ["leos grandpa", "the grandfather of leo did"]
  wrong: ["Leo paid", "leo's grandmother"]
- input: "Why was the dog barking?"
  expected: "A stranger was at the door."
  right: ["someone it didnt know came to the door", "stranger at door"]
  wrong: ["it wanted to go out the door", "the owner was at the door"]
- input: "Where did Sam find the keys?"
  expected: "under the sofa"
  right: ["beneath the couch", "They were under the sofa."]
  wrong: ["on the sofa", "under the bed"]
- input: "When did they leave for the beach?"
  expected: "They left after breakfast."
  right: ["once they ate breakfast", "after breakfast"]
  wrong: ["they left before breakfast", "in the car"]
- input: "Why did the cake burn?"
  expected: "Nina left it in the oven too long."
  right: ["she baked it for too long", "nina didnt take it out of oven in time"]
  wrong: ["nina put it in the oven", "the oven was broken"]
- input: "How did Tom get to work?"
  expected: "He rode his bicycle."
  right: ["by bike", "he cycled there"]
  wrong: ["he rode the bus", "his motorcycle"]
- input: "What does Ava need to do before painting the wall?"
  expected: "cover the furniture"
  right: ["put covers over the furniture", "she need to cover up furniture first"]
  wrong: ["paint the furniture", "admire the wall"]
- input: "Why did Jun apologize?"
  expected: "He broke his sister's mug."
  right: ["for breaking his sisters mug", "because he smashed the mug that belong to his sister"]
  wrong: ["his sister broke his mug", "he hid his sister's mug"]
- input: "How would you describe Carla?"
  expected: "a generous person"
  right: ["very giving", "she is generous"]
  wrong: ["a selfish person", "a nervous person"]
- input: "What did the children build?"
  expected: "They built a snowman."
  right: ["a snowman", "made a man out of snow"]
  wrong: ["they built a sandcastle", "snow fort"]
- input: "Why couldn't Ben sleep?"
  expected: "The neighbours were playing loud music."
  right: ["loud music from next door", "neighbors music was too loud"]
  wrong: ["he was playing loud music", "the neighbours were away"]
- input: "What will the coach want to do after the loss?"
  expected: "schedule extra practice"
  right: ["make the team practice more", "add more training sessions"]
  wrong: ["cancel practice", "schedule a party"]
- input: "How many tickets did Rosa buy?"
  expected: "She bought four tickets."
  right: ["4", "four of them"]
  wrong: ["she bought two tickets", "concert tickets"]
- input: "Did Eli catch the train?"
  expected: "No, it had already left."
  right: ["no he missed it", "no the train was gone already"]
  wrong: ["yes just before it left", "he caught the train"]
- input: "Why did Hana water the plants next door?"
  expected: "Her neighbour was on vacation."
  right: ["the neighbor was away on holiday", "cause neighbour went on a vacation"]
  wrong: ["hana was on vacation", "her neighbour was in hospital"]
- input: "What did Dad use to open the box?"
  expected: "a pair of scissors"
  right: ["scissors", "he cut it open with the scissors"]
  wrong: ["a pair of pliers", "a box cutter"]
- input: "How did Mei feel when nobody came to her party?"
  expected: "She felt sad and lonely."
  right: ["lonely and unhappy", "she was upset and felt all alone"]
  wrong: ["she felt happy and calm", "like having a party"]
- input: "Why did the family move?"
  expected: "The mother got a new job in another city."
  right: ["moms new job was in a different city", "because mother found work in other city"]
  wrong: ["the father got a new job in another city", "they wanted a new house"]
- input: "What will happen to the ice cream?"
  expected: "It will melt."
  right: ["melts", "its going to turn to liquid"]
  wrong: ["it will freeze", "it won't melt"]
- input: "Who taught Ivan to swim?"
  expected: "his older brother"
  right: ["his big brother", "Ivan's elder brother taught him."]
  wrong: ["his younger brother", "ivan taught his brother"]
- input: "Why did Lucy return the shoes?"
  expected: "They were too small."
  right: ["not big enough", "the shoes was too small for her feet"]
  wrong: ["they were too big", "she returned them to the store"]
- input: "What did Omar do with the wallet he found?"
  expected: "He handed it in to the police."
  right: ["gave it to the cops", "took it to police station"]
  wrong: ["he hid it from the police", "he found it"]
- input: "Where did they eat lunch?"
  expected: "They ate in the park."
  right: ["at the park", "park"]
  wrong: ["they ate in the car", "sandwiches"]
- input: "Why is Greta saving money?"
  expected: "to buy a guitar"
  right: ["she wants to get a guitar", "for a guitar"]
  wrong: ["to buy a piano", "she sold a guitar"]
- input: "How long did they wait for the bus?"
  expected: "about half an hour"
  right: ["around 30 minutes", "they waited roughly a half hour"]
  wrong: ["about an hour", "at the bus stop"]
- input: "What will Noah probably do after his run?"
  expected: "He will take a shower."
  right: ["go shower", "wash off in the shower"]
  wrong: ["he will take a nap", "go for a run"]
- input: "Why did the teacher praise Zoe?"
  expected: "She helped a classmate with his homework."
  right: ["for helping another student do his homework", "zoe gave a boy in her class homework help"]
  wrong: ["a classmate helped her with homework", "she did her homework"]
- input: "What woke the baby?"
  expected: "The doorbell woke her."
  right: ["somebody rang the doorbell", "the door bell"]
  wrong: ["the phone woke her", "the baby woke up"]
- input: "Why was the game cancelled?"
  expected: "because of heavy rain"
  right: ["it was pouring rain", "rained too hard"]
  wrong: ["because of heavy traffic", "the game was called off"]
- input: "How did Felix fix the wobbly table?"
  expected: "He put folded cardboard under one leg."
  right: ["stuck some cardboard under a leg", "with a folded piece of cardboard beneath the table leg"]
  wrong: ["he cut off one leg", "he put cardboard on top of the table"]
- input: "How will the others feel about Kim's cheating?"
  expected: "They will be angry with her."
  right: ["mad at kim", "angry"]
  wrong: ["they will be proud of her", "kim will be angry with them"]
- input: "What did Aunt Bea bring to the picnic?"
  expected: "lemonade and cookies"
  right: ["cookies and some lemonade", "she brung lemonade plus cookies"]
  wrong: ["lemonade and sandwiches", "a picnic basket"]
- input: "Why did Raj whisper?"
  expected: "He did not want to wake his roommate."
  right: ["so his roommate would stay asleep", "to avoid waking the roomate"]
  wrong: ["he wanted to wake his roommate", "he had a sore throat"]
- input: "Who won the race?"
  expected: "Tessa beat Jo and won."
  right: ["tessa", "Tessa came first"]
  wrong: ["jo beat tessa and won", "it was a tie"]
- input: "What did they do first at the campsite?"
  expected: "They put up the tent."
  right: ["pitched the tent", "set up there tent"]
  wrong: ["they took down the tent", "went to the campsite"]
- input: "Why did Paulo skip dessert?"
  expected: "He was already full."
  right: ["he had no room left after eating", "too full"]
  wrong: ["he was still hungry", "he was already late"]
# Computing courses
- input: "How does a stack differ from a queue?"
  expected: "A stack removes the newest item first, while a queue removes the oldest item first."
  right: ["stack is last in first out, queue is first in first out", "In a queue the thing that was added earliest leaves first but a stack takes off the most recent one."]
  wrong: ["A stack removes the oldest item first and a queue removes the newest.", "they both hold items and you can remove items from them"]
- input: "Why does a recursive function need a base case?"
  expected: "The base case stops the function from calling itself forever."
  right: ["otherwise the recursion never ends", "so it knows when to stop, without it it would keep caling itself infinitly"]
  wrong: ["The base case makes the function call itself.", "because every recursive function needs a base case"]
- input: "What does a compiler do?"
  expected: "It translates source code into machine code."
  right: ["turns the program you wrote into machine instructions", "converts sorce code to machine language so the cpu can run it"]
  wrong: ["It translates machine code into source code.", "it lets you type and edit source code"]
- input: "What must be true of an array before binary search is used?"
  expected: "The array must be sorted."
  right: ["elements have to be in order", "it needs sorting first or else the halving wouldnt work"]
  wrong: ["The array must be binary.", "it doesnt have to be sorted"]
- input: "What is a pointer?"
  expected: "A pointer is a variable that stores a memory address."
  right: ["variable holding the adress of something in memory", "Its a variable whose value is a location in memory."]
  wrong: ["A pointer is a variable that stores a character.", "something that uses memory"]
- input: "What is the purpose of a primary key?"
  expected: "It uniquely identifies each row in a table."
  right: ["gives every record its own unique id", "so you can tell each row apart, no two rows can have the same one"]
  wrong: ["It identifies each table in a database.", "it encrypts each row in the table"]
- input: "What does DNS do?"
  expected: "DNS maps domain names to IP addresses."
  right: ["looks up the ip for a website name", "You give it a domain and it tells you the IP adress, like a phonebook."]
  wrong: ["DNS gives out IP addresses to devices joining a network.", "it has to do with domain names"]
- input: "What happens to data in RAM when the power is turned off?"
  expected: "The data is lost because RAM is volatile."
  right: ["its erased, ram is volatile", "all gone since RAM only holds stuff while it has power"]
  wrong: ["The data is kept because RAM is non-volatile.", "it gets saved to the hard disk"]
# Electricity courses
- input: "Why do all bulbs in a series circuit go out when one breaks?"
  expected: "The broken bulb opens the only path for the current."
  right: ["theres just one loop and now it has a gap so no current flows", "Current has a single path and the dead bulb breaks it."]
  wrong: ["The broken bulb uses up all the current.", "because they are bulbs in a circuit and one breaks"]
- input: "What happens to the current if resistance doubles at constant voltage?"
  expected: "The current is halved."
  right: ["drops to half", "I=V/R so you get half as much curent"]
  wrong: ["The current is doubled.", "the current changes"]
- input: "How is an ammeter connected?"
  expected: "It is connected in series with the component."
  right: ["in series", "you put it in line with the component so the same current goes thru both"]
  wrong: ["It is connected in parallel with the component.", "with wires to the component"]
- input: "Why is copper a good conductor?"
  expected: "It has free electrons that can move easily."
  right: ["lots of delocalised electrons that are able to flow", "its electrons are free to move around"]
  wrong: ["It has free protons that can move easily.", "its electrons are held tightly and cant move"]
- input: "How does a fuse protect a circuit?"
  expected: "It melts and breaks the circuit when the current is too high."
  right: ["too much current melts the wire inside which cuts the circuit", "if the amps get to high it burns through and the circuit is opened"]
  wrong: ["It melts and breaks the circuit when the current is too low.", "it protects the circuit and keeps it safe"]
- input: "What is the same across all branches of a parallel circuit?"
  expected: "The voltage is the same across every branch."
  right: ["potential difference", "each branch gets equal voltage"]
  wrong: ["The current is the same across every branch.", "the resistance"]
- input: "How do AC and DC differ?"
  expected: "AC reverses direction periodically, whereas DC flows in one direction."
  right: ["dc goes one way only and ac keeps switching back and forth", "AC changes direction over and over, DC doesnt."]
  wrong: ["DC reverses direction periodically, whereas AC flows in one direction.", "ac and dc are two different kinds of current that flow"]
- input: "What does a capacitor do?"
  expected: "It stores energy in an electric field."
  right: ["holds energy in the electric feild between its plates", "energy storage using an E field"]
  wrong: ["It stores energy in a magnetic field.", "it generates electric energy"]
# Biology courses
- input: "What is the function of mitochondria?"
  expected: "They release energy for the cell through respiration."
  right: ["they do cellular respiration to make ATP for the cell", "where respiration happens, gives the cell its energy"]
  wrong: ["They capture energy for the cell through photosynthesis.", "they are found inside the cell"]
- input: "What does photosynthesis produce?"
  expected: "It produces glucose and oxygen."
  right: ["O2 and glucose", "the plant makes sugar (glucose) and gives off oxigen"]
  wrong: ["It produces glucose and carbon dioxide.", "oxygen"]
- input: "Why do enzymes stop working at high temperatures?"
  expected: "Heat changes the shape of the active site so the substrate no longer fits."
  right: ["they denature, active site gets deformed and substrate cant bind", "The active site looses its shape from the heat so it wont match the substrate anymore."]
  wrong: ["Heat changes the shape of the substrate while the active site stays the same.", "the heat kills them"]
- input: "In which direction do arteries carry blood?"
  expected: "Arteries carry blood away from the heart."
  right: ["out from the heart", "from the heart to the rest of the body"]
  wrong: ["Arteries carry blood toward the heart.", "from the body back to the heart"]
- input: "Why don't antibiotics cure colds?"
  expected: "Colds are caused by viruses, and antibiotics only work on bacteria."
  right: ["a cold is viral, antibiotics just kill bacteria", "becuase they target bacteria not viruses and colds are a virus"]
  wrong: ["Colds are caused by bacteria, and antibiotics only work on viruses.", "antibiotics are not strong enough for colds"]
- input: "What is osmosis?"
  expected: "It is the movement of water across a partially permeable membrane from a dilute to a more concentrated solution."
  right: ["water passing thru a semi permeable membrane toward the side with more solute", "When water goes from the dilute solution to the concentrated one through a selectively permeable membrane."]
  wrong: ["It is the movement of salt across a membrane from a dilute to a more concentrated solution.", "movement of water"]
- input: "What does insulin do to blood sugar?"
  expected: "Insulin lowers the blood sugar level."
  right: ["brings it down", "it makes cells take in glucose so theres less in the blood"]
  wrong: ["Insulin raises the blood sugar level.", "it measures the blood sugar level"]
- input: "What role do decomposers play?"
  expected: "They break down dead matter and return nutrients to the soil."
  right: ["rot dead plants and animals so the nutrients go back in the ground", "recycle nutrients into soil by digesting dead stuff"]
  wrong: ["They take nutrients from the soil to make their own food.", "they hunt animals and leave dead matter"]
# Economics courses
- input: "What is opportunity cost?"
  expected: "It is the value of the next best alternative that is given up."
  right: ["what you miss out on from the best option you didnt pick", "value of the second best choice you sacrafice"]
  wrong: ["It is the value of the alternative that is chosen.", "the money it costs to get an opportunity"]
- input: "What is inflation?"
  expected: "Inflation is a sustained rise in the general price level."
  right: ["prices overall keep going up over time", "when stuff across the whole economy gets more expensive year after year"]
  wrong: ["Inflation is a sustained fall in the general price level.", "when the price of one product rises"]
- input: "What happens to price if demand rises and supply is unchanged?"
  expected: "The equilibrium price increases."
  right: ["goes up", "more buyers want the same goods so price gets higher"]
  wrong: ["The equilibrium price decreases.", "demand increases"]
- input: "What is a monopoly?"
  expected: "A monopoly is a market with only one seller."
  right: ["a single firm supplies the whole market", "one company sells it and theres no competitors"]
  wrong: ["A monopoly is a market with only one buyer.", "a market with a few big sellers"]
- input: "Why does a price ceiling below equilibrium cause a shortage?"
  expected: "At the lower price, quantity demanded exceeds quantity supplied."
  right: ["people want to buy more than firms will sell at that price", "its cheap so the amount supplied is less then the amount demanded"]
  wrong: ["At the lower price, quantity supplied exceeds quantity demanded.", "because the ceiling is below the equilibrium price"]
- input: "What is a tariff?"
  expected: "A tariff is a tax on imported goods."
  right: ["import tax", "a duty the goverment charges on products coming from abroad"]
  wrong: ["A tariff is a limit on the number of imported goods.", "a tax on income"]
- input: "How is profit calculated?"
  expected: "Profit is total revenue minus total cost."
  right: ["revenue - costs", "take all the money coming in from sales and subtract all the expenses"]
  wrong: ["Profit is total cost minus total revenue.", "price times quantity sold"]
- input: "How do higher interest rates affect borrowing?"
  expected: "They reduce borrowing because loans become more expensive."
  right: ["loans cost more so people take out less", "less borrowing since its pricier to pay back"]
  wrong: ["They increase borrowing because loans become cheaper.", "interest rates affect borrowing and loans alot"]
# Physics and chemistry courses
- input: "Why can't sound travel through a vacuum?"
  expected: "There are no particles to carry the vibrations."
  right: ["it needs a medium to vibrate and a vacuum has none", "nothing there, no molecules to pass the vibration along"]
  wrong: ["There are too many particles blocking the vibrations.", "because there is no gravity in a vacuum"]
- input: "How does velocity differ from speed?"
  expected: "Velocity has a direction, but speed does not."
  right: ["velocity is a vector and speed is a scalar", "speed is only how fast, velocity also says which way"]
  wrong: ["Speed has a direction, but velocity does not.", "velocity is faster than speed"]
- input: "Why does ice float on water?"
  expected: "Ice is less dense than liquid water."
  right: ["water is denser than ice", "lower density then the water"]
  wrong: ["Liquid water is less dense than ice.", "ice is colder than liquid water"]
- input: "What energy change happens as a ball falls?"
  expected: "Gravitational potential energy is converted to kinetic energy."
  right: ["GPE turns into KE", "it loses potential energy and gains kinetic as it speeds up"]
  wrong: ["Kinetic energy is converted to gravitational potential energy.", "the ball has gravitational energy"]
- input: "What causes the seasons?"
  expected: "The seasons are caused by the tilt of Earth's axis."
  right: ["earths axial tilt", "the earth is tilted so each half leans toward the sun for part of the year"]
  wrong: ["The seasons are caused by Earth's distance from the Sun.", "the earth spinning on its axis"]
- input: "How does a catalyst speed up a reaction?"
  expected: "It provides a pathway with a lower activation energy."
  right: ["lowers the activation energy", "gives another route that needs less energy to get started"]
  wrong: ["It provides a pathway with a higher activation energy.", "it makes the reaction go faster"]
- input: "What are isotopes?"
  expected: "They are atoms with the same number of protons but different numbers of neutrons."
  right: ["same element, different neutron count", "atoms where protons are equal but the nuetrons arent"]
  wrong: ["They are atoms with the same number of neutrons but different numbers of protons.", "atoms with the same number of protons"]
- input: "What is the net force on an object moving at constant velocity?"
  expected: "The net force is zero."
  right: ["0 N", "none, all the forces cancel out"]
  wrong: ["The net force is constant and points forward.", "mass times velocity"]
