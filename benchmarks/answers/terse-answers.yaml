# Right answers that give what was asked, and leave out the rest of the expected answer.
# Course questions: programming and data structures
- input: "What does a compiler do?"
  expected: "It translates source code into machine code, usually before the program is run."
  right: ["turns the code you wrote into instructions the cpu can execute", "converts source to machine langauge"]
  wrong: ["it is a very important tool that programmers use on their code", "It translates machine code back into source code so people can read it."]
- input: "In what order are items removed from a stack?"
  expected: "last in, first out, like a pile of plates"
  right: ["LIFO", "whatever you pushed most recently is the one that comes off first"]
  wrong: ["first in first out", "they get removed using the pop function"]
- input: "Why does a recursive function need a base case?"
  expected: "Without one the function would call itself forever and overflow the stack."
  right: ["so the recursion stops at some point", "otherwise it never ends, it just keeps on calling itself untill the program crashes"]
  wrong: ["because every recursive function has to have a base case", "So the function knows what type to return."]
- input: "What is the main advantage of a linked list over an array?"
  expected: "A linked list can grow and shrink at run time, while an array has a fixed size."
  right: ["its size isnt fixed", "You dont have to know how many elements there will be ahead of time, you can keep adding nodes as you need them."]
  wrong: ["you can jump straight to any element by its index", "A linked list is made of nodes and an array is made of elements."]
- input: "What must be true of an array before binary search can be used on it?"
  expected: "the elements have to be sorted"
  right: ["It needs to be in order.", "must already be arranged smallest to largest (or the reverse)"]
  wrong: ["it has to have an even number of elements", "The elements have to be integers."]
- input: "What is stored in a pointer?"
  expected: "The memory address of another variable, typically 8 bytes on a modern machine."
  right: ["an address in memory", "it holds the location where some other varible lives, not the value itself"]
  wrong: ["a copy of the value of another variable", "8 bytes"]
- input: "How does a do-while loop differ from a while loop?"
  expected: "A do-while tests its condition after the body, so it always runs at least once."
  right: ["do while always executes one time even if the condition is false", "it checks at the end instead of at the start"]
  wrong: ["A do-while tests the condition before the body so it might never run.", "they both repeat code as long as a condition is true"]
- input: "What two things does a node in a singly linked list contain?"
  expected: "a data value and a pointer to the next node"
  right: ["the item plus a link to the following one", "data, next pointer"]
  wrong: ["it contains a data value", "A pointer to the next node and a pointer to the previous node."]
- input: "What is the worst-case running time of bubble sort?"
  expected: "O(n^2), which happens when the list starts in reverse order."
  right: ["quadratic", "n squared i think since its a loop inside a loop"]
  wrong: ["O(n log n)", "its pretty slow when the list is in reverse order"]
- input: "What is the purpose of a constructor?"
  expected: "To initialize the fields of an object when it is created."
  right: ["sets up a new objects starting values", "It gets called when you make an instance and gives the member variables there initial state."]
  wrong: ["to free the object's memory when its no longer used", "It has the same name as the class."]
- input: "What is a leaf in a tree?"
  expected: "a node that has no children"
  right: ["one at the end of a branch with nothing under it", "childless node"]
  wrong: ["a node that has no parent", "Its one of the parts of a tree data structure."]
- input: "When does a collision occur in a hash table?"
  expected: "When two different keys hash to the same slot; chaining is one way to handle it."
  right: ["two keys end up in the same bucket", "when the hash funtion gives the same index for different inputs"]
  wrong: ["You handle it with chaining.", "when you look up a key that isnt in the table"]
# Basic electricity
- input: "Why do all the bulbs in a series circuit go out when one burns out?"
  expected: "The burnt-out bulb makes a gap in the only path, so no current can flow."
  right: ["theres just one loop and now its broken", "because it opens the circuit and the electricity has no other way to get round"]
  wrong: ["the dead bulb uses up all the current", "Because when one burns out the other ones go out too."]
- input: "A 12 V battery is connected across a 4 ohm resistor. What current flows?"
  expected: "3 amps, by Ohm's law"
  right: ["3 A", "I = V/R so 12/4 which is three amperes"]
  wrong: ["48 amps, by ohms law", "3 volts"]
- input: "What does a fuse do?"
  expected: "It melts and breaks the circuit when the current gets too high."
  right: ["cuts the power if too much current goes thru", "the little wire blows during an overload so everything shuts off"]
  wrong: ["it stores extra current for later", "It melts when the current gets too low."]
- input: "How should an ammeter be connected?"
  expected: "in series with the component whose current you want to measure"
  right: ["In series.", "you break the circuit and put it in line so the same current passes through it"]
  wrong: ["in parallel with the component you want to measure", "with wires, so that it can measure the current"]
- input: "Why is copper used for electrical wires?"
  expected: "Copper is a good conductor, and it is also fairly cheap."
  right: ["it conducts really well", "low resistance, current goes through it easy"]
  wrong: ["because copper is a good insulator", "its a reddish metal that gets mined"]
- input: "What happens to total resistance when another resistor is added in parallel?"
  expected: "It decreases because the current has an extra path."
  right: ["goes down", "the total gets smaller, more ways for the charge to go"]
  wrong: ["It increases because there are more resistors.", "the total resistance will change"]
- input: "What is the difference between AC and DC?"
  expected: "AC reverses direction periodically while DC flows in one direction only."
  right: ["dc goes one way, ac keeps switching back and forth", "Direct current never changes direction but the alternating kind flips many times a second."]
  wrong: ["AC flows in one direction only while DC keeps reversing.", "they are two diffrent kinds of current"]
- input: "What does a voltmeter measure?"
  expected: "the potential difference between two points in a circuit"
  right: ["voltage across something", "How much higher the electric potential is at one spot than another."]
  wrong: ["how much current is flowing between two points", "it takes measurements in a circuit"]
- input: "Why is it dangerous to join a battery's terminals with just a wire?"
  expected: "It makes a short circuit, so a very large current flows and the wire overheats."
  right: ["almost no resistance so you get a huge current and it gets really hot", "you short it out and it could heat up and start a fire"]
  wrong: ["the resistance is so high that no current can get through", "because its not safe and you could get in trouble"]
- input: "What does opening a switch do to a circuit?"
  expected: "It creates a gap in the path, so the current stops."
  right: ["breaks the loop so nothing flows", "the current cant get across anymore and it turns off"]
  wrong: ["it opens the way so the current can start flowing", "It changes the circuit."]
# Biology
- input: "What is the function of mitochondria?"
  expected: "They release energy from food as ATP through cellular respiration."
  right: ["make ATP for the cell", "its where respiration happens so the cell gets energy it can use"]
  wrong: ["they build proteins for the cell", "They have two membranes and are found in the cytoplasm."]
- input: "What are the two products of photosynthesis?"
  expected: "glucose and oxygen, made in the chloroplasts"
  right: ["sugar and O2", "The plant makes glucose for itself and gives off oxigen."]
  wrong: ["oxygen", "glucose and carbon dioxide"]
- input: "What is osmosis?"
  expected: "The movement of water across a semipermeable membrane from a dilute to a more concentrated solution."
  right: ["water diffusing through a membrane toward the side with more solute", "when water goes thru the cell membrane from where theres lots of water to where theres less"]
  wrong: ["movement of salt across a membrane using energy", "a process that happens in cells and has to do with solutions"]
- input: "Why do antibiotics not cure a cold?"
  expected: "Colds are caused by viruses, and antibiotics only act on bacteria."
  right: ["a cold is viral not bacterial", "they kill bacteria but the thing giving you the cold is a virus so nothing happens to it"]
  wrong: ["the cold bacteria have become resistant to them", "Antibiotics just don't work on colds."]
- input: "How many chromosomes are in a human egg cell?"
  expected: "23, half the number found in a body cell"
  right: ["twenty three", "it has 23 cause its haploid"]
  wrong: ["46", "23 pairs, same as a body cell"]
- input: "How do enzymes speed up reactions?"
  expected: "They lower the activation energy, and are not used up in the process."
  right: ["less energy is needed to get the reaction started", "by reducing the activation barrier"]
  wrong: ["They are not used up in the process.", "they raise the temperature of the cell"]
- input: "What do red blood cells do?"
  expected: "carry oxygen from the lungs to the body's tissues using haemoglobin"
  right: ["transport oxygen around the body", "They pick up O2 and drop it off at your muscles and organs and stuff."]
  wrong: ["fight off infections in the body's tissues", "they are made in the bone marrow"]
- input: "What happens to an enzyme at very high temperatures?"
  expected: "It denatures: the active site changes shape and the substrate no longer fits."
  right: ["gets denatured", "the heat messes up its shape so it cant bind anymore and stops working"]
  wrong: ["it works faster and faster the hotter it gets", "The temperature has an effect on the active site."]
- input: "What role do decomposers play in an ecosystem?"
  expected: "They break down dead organisms and return nutrients to the soil."
  right: ["recycle nutrients from dead stuff", "fungi and such rot dead plants and animals so the minerals go back in the ground"]
  wrong: ["they make their own food from sunlight", "They play a big role and the ecosystem needs them."]
# Economics
- input: "What is opportunity cost?"
  expected: "The value of the next best alternative that you give up when making a choice."
  right: ["what you miss out on by not picking your second best option", "the best other thing you could of done with the time or money"]
  wrong: ["the price you pay at the store for what you chose", "It's the cost of an opportunity."]
- input: "What is inflation?"
  expected: "a sustained rise in the general price level, often measured by the CPI"
  right: ["prices overall keep going up", "When most things get more expensive over time so your money buys less."]
  wrong: ["when the value of money rises over time", "something the government measures with the CPI"]
- input: "What happens to price if demand rises and supply stays the same?"
  expected: "The equilibrium price goes up, as does the quantity sold."
  right: ["it increases", "gets more expensive since more people are after it"]
  wrong: ["The equilibrium price goes down.", "the demand curve shifts to the right"]
- input: "What is a monopoly?"
  expected: "A market with a single seller and no close substitutes."
  right: ["one company is the only one selling the product", "when a firm has the whole market to itself, no competitors"]
  wrong: ["a market with a single buyer", "A market run by a handful of large sellers."]
- input: "What results from a price ceiling set below the equilibrium price?"
  expected: "a shortage, as often seen with rent control"
  right: ["people want more than sellers will supply", "Shortages."]
  wrong: ["a surplus, like with rent control", "the price is set under the equilibrium"]
- input: "Why might a central bank raise interest rates?"
  expected: "To bring down inflation by discouraging borrowing and spending."
  right: ["to stop prices rising so fast", "loans cost more so ppl spend less and inflation cools off"]
  wrong: ["to encourage borrowing and spending in a recession", "Because it thinks that would be best for the economy."]
- input: "How is profit calculated?"
  expected: "total revenue minus total costs"
  right: ["take what you earned from sales and subtract all your expenses", "TR - TC"]
  wrong: ["total costs minus total revenue", "price times the quantity sold"]
- input: "What two features define a public good?"
  expected: "It is non-rival and non-excludable, like street lighting."
  right: ["you cant stop anyone using it and one persons use doesnt leave less for others", "nonexcludable + nonrivalrous"]
  wrong: ["It is non-excludable.", "its paid for by the government and it is popular"]
- input: "What is a tariff?"
  expected: "A tax on imported goods, often meant to protect domestic producers."
  right: ["import tax", "a charge the goverment puts on stuff coming in from other countries"]
  wrong: ["a limit on how many goods can be imported", "A payment to domestic producers to protect them."]
# Everyday questions: web-search style
- input: "what temperature should chicken be cooked to"
  expected: "Chicken is safe at an internal temperature of 165 F (74 C), measured at the thickest part."
  right: ["165 degrees fahrenheit", "about 74C inside"]
  wrong: ["145 F at the thickest part", "Cook it until it reaches a safe internal temperature."]
- input: "how long to hard boil an egg"
  expected: "about 10 to 12 minutes, then cool it in ice water"
  right: ["10-12 min", "give it around eleven minutes in boiling water"]
  wrong: ["3 to 4 minutes then into ice water", "Put it in ice water afterwards so it peels easier."]
- input: "what can i use instead of buttermilk"
  expected: "Milk with a tablespoon of lemon juice or vinegar, left for five minutes."
  right: ["regular milk soured with a bit of lemon", "just add some vinegar to milk"]
  wrong: ["milk with a tablespoon of melted butter", "there are several easy substitutes you probably have at home"]
- input: "how many teaspoons in a tablespoon"
  expected: "There are three teaspoons in one US tablespoon."
  right: ["3", "a tbsp is 3 tsp"]
  wrong: ["There are two teaspoons in a tablespoon.", "a teaspoon is smaller than a tablespoon"]
- input: "why does bread dough rise"
  expected: "yeast ferments sugars and gives off carbon dioxide, which gets trapped in the dough"
  right: ["the yeast makes gas bubbles that puff it up", "CO2 from the yeast"]
  wrong: ["the yeast gives off oxygen which gets trapped", "Dough usually takes an hour or two to rise."]
- input: "what are the two main ingredients in a roux"
  expected: "Flour and fat, usually butter, cooked together in equal amounts."
  right: ["butter and flour", "you cook flour in some kind of fat"]
  wrong: ["flour", "Butter and egg yolks in equal amounts."]
- input: "what causes scurvy"
  expected: "A lack of vitamin C, once common among sailors on long voyages."
  right: ["vitamin c deficiency", "not getting enough vit C in your diet"]
  wrong: ["A lack of vitamin D.", "sailors used to get it on long voyages"]
- input: "normal resting heart rate for adults"
  expected: "60 to 100 beats per minute, though athletes may be lower"
  right: ["between 60 and 100 bpm", "Anywhere from sixty to a hundred a minute is considered normal."]
  wrong: ["100 to 140 beats per minute", "athletes tend to have a lower one"]
- input: "what should i do first for a minor burn"
  expected: "Hold it under cool running water for around 20 minutes."
  right: ["run it under the cool tap for a good while", "cool it with running water"]
  wrong: ["rub butter on it for 20 minutes", "Hold it under hot running water."]
- input: "which organ makes insulin"
  expected: "Insulin is produced by beta cells in the pancreas."
  right: ["pancreas", "its your pancreas that does"]
  wrong: ["Insulin is produced by cells in the liver.", "insulin controls blood sugar"]
- input: "how much sleep do adults need"
  expected: "most adults need seven to nine hours a night"
  right: ["7-9 hrs", "Roughly 8 hours, give or take one."]
  wrong: ["most adults need four to five hours a night", "enough to feel rested"]
- input: "how much does it cost to get a piano tuned"
  expected: "A standard tuning runs $100 to $200 and takes about two hours."
  right: ["100-200 dollars", "usually around $150, between one and two hundred"]
  wrong: ["A standard tuning runs $600 to $800.", "it takes about two hours"]
- input: "average price of a basic oil change"
  expected: "about $35 to $75 with conventional oil, more for synthetic"
  right: ["$35-75", "Expect to pay somewhere from 35 to 75 bucks."]
  wrong: ["about $5 to $10 with conventional oil", "prices depend on where you go"]
- input: "why is saffron so expensive"
  expected: "It must be picked by hand and each crocus flower gives only three threads."
  right: ["hand harvested and you get hardly any per flower", "takes a ton of flowers and manual labour to get a tiny amount"]
  wrong: ["because it costs a lot per gram", "the crocus only flowers once every ten years"]
- input: "is it cheaper to fly midweek or on the weekend"
  expected: "Midweek flights, especially Tuesday and Wednesday, tend to be cheaper."
  right: ["midweek", "you normally pay less in the middle of the week"]
  wrong: ["Weekend flights tend to be cheaper.", "fares go up and down depending on the day"]
- input: "capital of australia"
  expected: "Canberra, an inland city between Sydney and Melbourne"
  right: ["canberra", "The capital is Canberra, not Sydney like people think."]
  wrong: ["Sydney", "its an inland city"]
- input: "which two countries share the island of hispaniola"
  expected: "Haiti in the west and the Dominican Republic in the east."
  right: ["dominican republic and haiti", "Its split between Haiti & the Dominican Rep."]
  wrong: ["Haiti", "Cuba and the Dominican Republic"]
- input: "what sea does the danube flow into"
  expected: "It empties into the Black Sea through a delta in Romania and Ukraine."
  right: ["black sea", "ends up in the Black Sea"]
  wrong: ["It empties into the Caspian Sea.", "it flows through Romania and Ukraine"]
- input: "where is machu picchu"
  expected: "in the Andes of southern Peru, northwest of Cusco"
  right: ["Peru, near Cusco", "up in the peruvian andes"]
  wrong: ["in the Andes of southern Chile", "It was built by the Incas."]
- input: "why do we have seasons"
  expected: "Earth's axis is tilted, so each hemisphere gets more direct sunlight for part of the year."
  right: ["the tilt of the earth", "cause the planet leans so your half points toward the sun some months and away in others"]
  wrong: ["earth is closer to the sun in summer and further in winter", "Because the weather changes through the year."]
- input: "what does ambidextrous mean"
  expected: "able to use both hands equally well"
  right: ["your as good with the left hand as the right", "Equally skilled with either hand."]
  wrong: ["able to speak two languages equally well", "its something to do with hands"]
- input: "what is an insurance deductible"
  expected: "The amount you pay yourself on a claim before the insurer starts paying."
  right: ["your out of pocket share before coverage kicks in", "what you have to cover first, then insurance pays after that"]
  wrong: ["the amount you pay the insurer every month", "The most the insurer will pay on a claim."]
- input: "define nocturnal"
  expected: "Active at night, as owls and bats are."
  right: ["awake and about during the night", "comes out after dark and sleeps in the day"]
  wrong: ["active in the daytime", "owls and bats"]
- input: "what is a peninsula"
  expected: "a piece of land almost surrounded by water but joined to the mainland"
  right: ["land with water on three sides", "A bit of land that sticks out in the sea but is still attached."]
  wrong: ["a piece of land completely surrounded by water", "a body of water almost surrounded by land"]
# Everyday questions about a story that is not shown
- input: "Why was Marisol late for work?"
  expected: "her car wouldn't start because she had left the headlights on overnight"
  right: ["She left her lights on and the battery died.", "her car wouldnt start"]
  wrong: ["she overslept", "Because she didn't get to work on time."]
- input: "What did Owen bring to the picnic?"
  expected: "He brought a potato salad that he had made that morning."
  right: ["potato salad", "some homemade potatoe salad"]
  wrong: ["He brought a fruit salad he made that morning.", "something he had made"]
- input: "How did the family find their dog?"
  expected: "A neighbor saw their poster and phoned them."
  right: ["someone living nearby called after seeing the flyer", "thru the posters, a neighbour rang up"]
  wrong: ["they saw it at the animal shelter", "They were really happy to find him."]
- input: "Why did Priya return the jacket?"
  expected: "The zipper was broken, which she noticed when she got home."
  right: ["faulty zip", "bc the zipper didnt work"]
  wrong: ["When she got home she noticed it was too small.", "she wanted to take it back"]
- input: "How did Theo pay for his new bike?"
  expected: "with money he saved from mowing lawns all summer"
  right: ["He earned it cutting grass.", "lawn mowing money"]
  wrong: ["with money his parents gave him that summer", "he bought it at the bike shop"]
- input: "What did Grandma ask the children to do before dinner?"
  expected: "She asked them to wash their hands and set the table."
  right: ["wash up and lay the table", "they had to clean their hands, then put out the plates and cutlery"]
  wrong: ["wash their hands", "She asked them to finish their homework and feed the cat."]
- input: "Why was the soccer game cancelled?"
  expected: "the field was flooded after two days of rain"
  right: ["waterlogged pitch", "It had rained so much the field was under water."]
  wrong: ["not enough players showed up", "there was a problem so they couldnt play"]
- input: "How did Nadia feel after her audition?"
  expected: "She was relieved that it was finally over."
  right: ["relieved", "like a weight was off her, glad to be done"]
  wrong: ["She was upset that it was over.", "she went home after it"]
- input: "Where did Mr. Okafor find his keys?"
  expected: "They were in the pocket of the coat he wore on Sunday."
  right: ["in his coat pocket", "he'd left them in a coat"]
  wrong: ["under the coat he wore on sunday, on the floor", "He found them on Sunday."]
- input: "Why did the cake come out badly?"
  expected: "Ben used salt instead of sugar by mistake."
  right: ["he mixed up the salt and the sugar", "salt went in where the sugar should of"]
  wrong: ["Ben used sugar instead of salt.", "ben made a mistake"]
- input: "How did the friends get home from the concert?"
  expected: "they shared a taxi since the last train had gone"
  right: ["by cab", "Missed the train so they split a taxi."]
  wrong: ["they took the last train", "They went home together after the concert."]
- input: "Why did Lena stay up late?"
  expected: "She was studying for her chemistry exam the next morning."
  right: ["to revise for a test", "she had a chem exam and was cramming"]
  wrong: ["she was watching a movie", "She was tired the next morning."]
- input: "Who helped Carlos carry the sofa upstairs?"
  expected: "his sister, who was visiting for the weekend"
  right: ["His sister did.", "carlos's sister"]
  wrong: ["his brother who was visiting for the weekend", "somebody helped him carry it"]
- input: "How long did the couple wait for a table?"
  expected: "They waited half an hour at the bar."
  right: ["30 minutes", "about a half hour"]
  wrong: ["They waited an hour and a half.", "at the bar"]
- input: "Why did the tomato plants die?"
  expected: "nobody watered them while Ruth was away on holiday"
  right: ["lack of water", "She went on vacation and they dried out since no one was watering."]
  wrong: ["Ruth watered them too much before her holiday", "they died while she was away"]
- input: "What did Sam do with the wallet he found?"
  expected: "He handed it in at the police station on his way to school."
  right: ["gave it to the police", "he turned it in to the cops"]
  wrong: ["He handed it to his teacher at school.", "he found it on his way to school"]
